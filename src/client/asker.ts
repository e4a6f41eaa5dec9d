import type { Answer } from '../model/remote.js';
import { getOrAdd } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import type { Batcher } from './batcher.js';
import { errorOf, nonsense } from './failures.js';
import { Guesses, copyOf, unsent, type Given, type Path } from './paths.js';

/** A deny that cannot be evaluated hides the conditions after it, so each round may show only one more. */
const MAX_ROUNDS = 32;

const YES = ['BYPASS', 'DIRECT_ALLOW', 'ROLE_ALLOW'];
const NO = [
  'SUSPENDED',
  'UNKNOWN_PERMISSION',
  'DIRECT_DENY',
  'ROLE_FORBID',
  'NO_RULE',
  'ANONYMOUS',
  'NO_SCOPE',
];

export interface Inquiry {
  readonly session: string | undefined;
  /** One member of a `QuestionInput`, as JSON. */
  readonly question: string;
  /** Questions of one topic tend to meet the same conditions. */
  readonly topic: string;
  readonly given: Given;
  /** Lets equal questions share one answer. */
  readonly shared?: Map<string, Promise<Answer>>;
}

export interface Settled {
  readonly answer: Answer;
  /** What the server was shown of the objects, as JSON. */
  readonly copy: string;
}

/** Gets decisions that may rest on conditions, without sending more of an object than conditions name. */
export class Asker {
  readonly #guesses = new Guesses();

  constructor(private readonly batcher: Batcher) {}

  async plain(session: string | undefined, question: string): Promise<Answer> {
    const answer = await this.batcher.ask({ session, members: question });
    if (answer.error) throw errorOf(answer.error.code, answer.error.message);
    return answer;
  }

  /** An answer that rests on a path which was not sent is dropped, and the question is put again with it. */
  async decide({ session, question, topic, given, shared }: Inquiry): Promise<Settled> {
    let { paths, copy } = this.#guesses.first(topic, given);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const members = copy === '{}' ? question : `${question},${copy.slice(1, -1)}`;
      const send = (): Promise<Answer> => this.plain(session, members);
      const answer = await (shared ? getOrAdd(shared, members, send) : send());
      requireSense(answer);
      const missing: Path[] = unsent(answer.reads, paths, given);
      if (missing.length === 0) return { answer, copy };
      this.#guesses.learn(topic, missing);
      paths = [...paths, ...missing];
      const before = copy;
      copy = copyOf(given, paths);
      if (copy === before) return { answer, copy };
    }
    throw new RostraError('LIMIT_EXCEEDED', `Its conditions needed more than ${MAX_ROUNDS} round trips.`);
  }
}

function requireSense({ allowed, reason, explanation, reads }: Answer): void {
  if (!(allowed ? YES : NO).includes(reason ?? '') || typeof explanation !== 'string')
    throw nonsense('A decision has no reason that fits it.');
  if (reads.some(([variable]) => variable !== 'resource' && variable !== 'context'))
    throw nonsense('A decision rests on something other than the resource and the context.');
}
