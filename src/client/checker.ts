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

/** A deny that cannot be evaluated hides the conditions after it, so each round may show only one more. */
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

export interface ConditionalQuestion {
  readonly session: string | undefined;
  /** One member of a `QuestionInput`, as JSON. */
  readonly question: string;
  /** Questions of one topic tend to meet the same conditions. */
  readonly topic: string;
  readonly objects: ConditionObjects;
  /** Lets equal questions share one answer. */
  readonly sharedAnswers?: Map<string, Promise<Answer>>;
}

export interface FinalAnswer {
  readonly answer: Answer;
  /** What the server was shown of the objects, as JSON. */
  readonly objectsJson: string;
}

/** Gets decisions that may rest on conditions, without sending more of an object than conditions name. */
export class RemoteChecker {
  readonly #predictor = new PathPredictor();

  constructor(private readonly batcher: Batcher) {}

  async ask(session: string | undefined, question: string): Promise<Answer> {
    const answer = await this.batcher.ask({ session, members: question });
    if (answer.error) throw toRostraError(answer.error.code, answer.error.message);
    return answer;
  }

  /** An answer that rests on a path which was not sent is dropped, and the question is put again with it. */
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
