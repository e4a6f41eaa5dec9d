import DataLoader from 'dataloader';
import type { Answer } from '../model/remote.js';
import { getOrAdd, assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import { invalidResponse } from './errors.js';
import { apiSchema, buildDocument, type ApiClient } from './api-client.js';
import { decode } from './results.js';

/** The size at which a batch is split. It is a little under a server's default limit on a request's body. */
const MAX_BYTES = 1_000_000;

export interface EncodedQuestion {
  /** The session's options as JSON. If it is undefined, the question is asked as the key. */
  readonly session: string | undefined;
  /** The members of a `QuestionInput` as JSON, without the braces. */
  readonly members: string;
}

/**
 * Sends all questions of one tick in one request, even if they come from different sessions. A question never
 * joins a request that has already been sent, so its answer reflects every write that came before it.
 */
export class Batcher {
  readonly #loader: DataLoader<EncodedQuestion, Answer>;
  readonly #field = assertDefined(apiSchema.getQueryType()?.getFields().answers);
  readonly #query = JSON.stringify(buildDocument('query', this.#field));

  constructor(
    private readonly apiClient: ApiClient,
    limit: number,
  ) {
    this.#loader = new DataLoader((batch) => this.#sendAll(batch), { cache: false, maxBatchSize: limit });
  }

  ask(question: EncodedQuestion): Promise<Answer> {
    return this.#loader.load(question);
  }

  async #sendAll(all: readonly EncodedQuestion[]): Promise<(Answer | Error)[]> {
    const parts = splitBySize(all).map((part) =>
      this.#send(part).catch((error: Error) => part.map(() => error)),
    );
    return (await Promise.all(parts)).flat();
  }

  async #send(batch: readonly EncodedQuestion[]): Promise<(Answer | Error)[]> {
    const sessions = new Map<string, number>();
    const questions = batch.map(({ session, members }) =>
      session === undefined
        ? `{${members}}`
        : `{"session":${getOrAdd(sessions, session, () => sessions.size)},${members}}`,
    );
    const variables = `{"sessions":[${[...sessions.keys()].join()}],"questions":[${questions.join()}]}`;
    let data;
    try {
      data = await this.apiClient.transport.send(`{"query":${this.#query},"variables":${variables}}`, 'read');
    } catch (error) {
      // The batch is retried in halves. The server's limit may be lower than the default, and one user's
      // large question must not fail another user's.
      if (!(error instanceof RostraError) || error.code !== 'LIMIT_EXCEEDED' || batch.length === 1)
        throw error;
      const half = batch.length >> 1;
      return [...(await this.#sendAll(batch.slice(0, half))), ...(await this.#sendAll(batch.slice(half)))];
    }
    const answers = decode(this.#field.type, data.answers, false) as Answer[];
    if (answers.length !== batch.length) throw invalidResponse('There is not one answer for each question.');
    return answers;
  }
}

function splitBySize(all: readonly EncodedQuestion[]): EncodedQuestion[][] {
  const parts: EncodedQuestion[][] = [];
  let sessions = new Set<string | undefined>();
  let bytesLeft = 0;
  for (const question of all) {
    const questionBytes = Buffer.byteLength(question.members) + 20;
    const measure = (): number =>
      questionBytes + (sessions.has(question.session) ? 0 : Buffer.byteLength(question.session ?? ''));
    if (measure() > bytesLeft) {
      parts.push([]);
      sessions = new Set();
      bytesLeft = MAX_BYTES;
    }
    bytesLeft -= measure();
    sessions.add(question.session);
    parts.at(-1)?.push(question);
  }
  return parts;
}
