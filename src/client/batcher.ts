import DataLoader from 'dataloader';
import type { Answer } from '../model/remote.js';
import { getOrAdd, assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import { invalidResponse } from './errors.js';
import { apiSchema, buildDocument, type ApiClient } from './api-client.js';
import { decode } from './results.js';

/** Under a server's default limit on a request's body. */
const MAX_BYTES = 1_000_000;

export interface EncodedQuestion {
  /** The session's options as JSON; undefined asks as the key. */
  readonly session: string | undefined;
  /** The members of a `QuestionInput` as JSON, without the braces. */
  readonly members: string;
}

/**
 * Sends the questions of one tick in one request, whichever sessions they come from. None joins a request
 * that has already left, so each answer is from after its question was asked.
 */
export class Batcher {
  readonly #loader: DataLoader<EncodedQuestion, Answer>;
  readonly #field = assertDefined(apiSchema.getQueryType()?.getFields().answers);
  readonly #query = JSON.stringify(buildDocument('query', this.#field));

  constructor(
    private readonly apiClient: ApiClient,
    limit: number,
  ) {
    this.#loader = new DataLoader((asked) => this.#sendAll(asked), { cache: false, maxBatchSize: limit });
  }

  ask(asked: EncodedQuestion): Promise<Answer> {
    return this.#loader.load(asked);
  }

  async #sendAll(all: readonly EncodedQuestion[]): Promise<(Answer | Error)[]> {
    const parts = splitBySize(all).map((part) =>
      this.#send(part).catch((error: Error) => part.map(() => error)),
    );
    return (await Promise.all(parts)).flat();
  }

  async #send(asked: readonly EncodedQuestion[]): Promise<(Answer | Error)[]> {
    const sessions = new Map<string, number>();
    const questions = asked.map(({ session, members }) =>
      session === undefined
        ? `{${members}}`
        : `{"session":${getOrAdd(sessions, session, () => sessions.size)},${members}}`,
    );
    const variables = `{"sessions":[${[...sessions.keys()].join()}],"questions":[${questions.join()}]}`;
    let data;
    try {
      data = await this.apiClient.transport.send(`{"query":${this.#query},"variables":${variables}}`, 'read');
    } catch (error) {
      // A server may have a lower limit than the default, and one user's large question must not fail another's.
      if (!(error instanceof RostraError) || error.code !== 'LIMIT_EXCEEDED' || asked.length === 1)
        throw error;
      const half = asked.length >> 1;
      return [...(await this.#sendAll(asked.slice(0, half))), ...(await this.#sendAll(asked.slice(half)))];
    }
    const answers = decode(this.#field.type, data.answers, false) as Answer[];
    if (answers.length !== asked.length) throw invalidResponse('There is not one answer for each question.');
    return answers;
  }
}

function splitBySize(all: readonly EncodedQuestion[]): EncodedQuestion[][] {
  const parts: EncodedQuestion[][] = [];
  let sessions = new Set<string | undefined>();
  let bytesLeft = 0;
  for (const asked of all) {
    const questionBytes = Buffer.byteLength(asked.members) + 20;
    const measure = (): number =>
      questionBytes + (sessions.has(asked.session) ? 0 : Buffer.byteLength(asked.session ?? ''));
    if (measure() > bytesLeft) {
      parts.push([]);
      sessions = new Set();
      bytesLeft = MAX_BYTES;
    }
    bytesLeft -= measure();
    sessions.add(asked.session);
    parts.at(-1)?.push(asked);
  }
  return parts;
}
