import type { Answer } from '../model/remote.js';
import { getOrAdd } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import type { Batcher } from './batcher.js';
import { toRostraError, invalidResponse } from './errors.js';
import {
  PathPredictor,
  serializePaths,
  findUnsentPaths,
  type ConditionObjects,
  type ConditionPath,
} from './condition-paths.js';

/**
 * A deny whose condition lacks its data ends the check, and hides the conditions after it. So each round trip
 * may reveal only one more condition.
 */
const MAX_ROUNDS = 32;

const ALLOW_REASONS = ['BYPASS', 'DIRECT_ALLOW', 'ROLE_ALLOW'];
const DENY_REASONS = [
  'SUSPENDED',
  'UNKNOWN_PERMISSION',
  'DIRECT_DENY',
  'ROLE_FORBID',
  'NO_RULE',
  'ANONYMOUS',
  'NO_SCOPE',
];

/**
 * A question whose answer may depend on conditions. A question is one `QuestionInput` of the `answers` query.
 */
export interface ConditionalQuestion {
  /** The session's options as JSON. If it is undefined, the question is asked as the key. */
  readonly session: string | undefined;
  /** The `guard` or `check` member of a `QuestionInput`, as JSON text with its key: `"check":{…}`. */
  readonly question: string;
  /** Groups the questions that tend to meet the same conditions, such as those about one permission. */
  readonly topic: string;
  readonly objects: ConditionObjects;
  /** The answers so far, by the text of their questions. With it, equal questions are sent only once. */
  readonly sharedAnswers?: Map<string, Promise<Answer>>;
}

export interface FinalAnswer {
  readonly answer: Answer;
  /** The parts of the objects that were sent to the server, as JSON. */
  readonly objectsJson: string;
}

/**
 * Gets decisions from the server, and sends only the parts of `resource` and `context` that conditions read.
 *
 * The client does not know the conditions, so it cannot tell in advance which parts those are. Each answer
 * lists the paths that its conditions read. If one of them was not sent, the answer cannot be trusted: it is
 * dropped, and the question is asked again with that path. `PathPredictor` remembers the paths, so usually
 * only the first question to meet a condition needs a second round trip.
 */
export class RemoteChecker {
  readonly #predictor = new PathPredictor();

  constructor(private readonly batcher: Batcher) {}

  /** Asks one question as it is, and throws the error in its answer, if there is one. */
  async ask(session: string | undefined, question: string): Promise<Answer> {
    const answer = await this.batcher.ask({ session, members: question });
    if (answer.error) throw toRostraError(answer.error.code, answer.error.message);
    return answer;
  }

  /** Asks a question, and repeats it until the server has seen every path that the answer depends on. */
  async askWithConditions({
    session,
    question,
    topic,
    objects,
    sharedAnswers,
  }: ConditionalQuestion): Promise<FinalAnswer> {
    let { paths, objectsJson } = this.#predictor.predict(topic, objects);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const members = objectsJson === '{}' ? question : `${question},${objectsJson.slice(1, -1)}`;
      const send = (): Promise<Answer> => this.ask(session, members);
      const answer = await (sharedAnswers ? getOrAdd(sharedAnswers, members, send) : send());
      requireValidDecision(answer);
      const missing: ConditionPath[] = findUnsentPaths(answer.reads, paths, objects);
      if (missing.length === 0) return { answer, objectsJson };
      this.#predictor.learn(topic, missing);
      paths = [...paths, ...missing];
      const before = objectsJson;
      objectsJson = serializePaths(objects, paths);
      // If the new paths add nothing to the JSON, asking again would give the same answer.
      if (objectsJson === before) return { answer, objectsJson };
    }
    throw new RostraError('LIMIT_EXCEEDED', `Its conditions needed more than ${MAX_ROUNDS} round trips.`);
  }
}

function requireValidDecision({ allowed, reason, explanation, reads }: Answer): void {
  if (!(allowed ? ALLOW_REASONS : DENY_REASONS).includes(reason ?? '') || typeof explanation !== 'string')
    throw invalidResponse('A decision has no reason that fits it.');
  if (reads.some(([variable]) => variable !== 'resource' && variable !== 'context'))
    throw invalidResponse('A decision rests on something other than the resource and the context.');
}
