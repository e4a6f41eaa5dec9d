import type { Rostra } from '../../../library/rostra.js';
import { RostraError, quote } from '../../../model/errors.js';
import type { Decision } from '../../../model/results.js';
import { callOperation } from '../../operations.js';
import { mismatch } from './mismatch.js';
import type { Case, Step } from './read-cases.js';
import type { Scratch } from './scratch.js';

interface Remark {
  readonly line: number;
  readonly message: string;
}

export interface Outcome {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly passed: boolean;
  readonly failures: Remark[];
  readonly warnings: Remark[];
}

export type Call = (rostra: Rostra, step: Step) => Promise<unknown>;

const callMethod: Call = async (rostra, { as, operation, input }) =>
  callOperation(as === undefined ? rostra : rostra.session({ subject: as }), operation, input);

/** A wrong answer lets the case go on. A call that fails or succeeds against the plan ends it: the rest rests on it. */
export async function runCase(
  scratch: Scratch,
  { name, file, line, policy, steps }: Case,
  call: Call = callMethod,
): Promise<Outcome> {
  const failures: Remark[] = [];
  const warnings: Remark[] = [];
  const rostra = await scratch.empty(policy);
  try {
    for (const step of steps) {
      const before = step.error === undefined ? undefined : await scratch.fingerprint();
      const { result, error } = await call(rostra, step).then(
        (result) => ({ result, error: undefined }),
        (error: unknown) =>
          error instanceof RostraError ? { result: undefined, error } : Promise.reject(error),
      );
      if (error?.code !== step.error) {
        const happened = error ? `failed with ${error.code}. ${error.message}` : 'succeeded.';
        failures.push({
          line: step.line,
          message: `Expected ${step.operation} to ${step.error === undefined ? 'succeed' : `fail with ${step.error}`}, but it ${happened}`,
        });
        break;
      }
      const changed = error && before !== (await scratch.fingerprint());
      const message = changed
        ? `${step.operation} failed as expected, but changed the store.`
        : !error && wrongAnswer(step, result);
      if (message) failures.push({ line: step.line, message });
      if (
        !error &&
        step.allowed === false &&
        step.reason === undefined &&
        (result as Decision).reason === 'UNKNOWN_PERMISSION'
      ) {
        const { permission } = step.input as { permission: string };
        warnings.push({
          line: step.line,
          message: `The catalogue there has no ${quote(permission)}. If that is meant, add "reason: UNKNOWN_PERMISSION".`,
        });
      }
    }
  } finally {
    await rostra.close();
  }
  return { name, file, line, passed: failures.length === 0, failures, warnings };
}

function wrongAnswer({ operation, allowed, reason, expected }: Step, result: unknown): string | undefined {
  const differs = expected === undefined ? undefined : mismatch(result, expected);
  if (operation !== 'check') return differs;
  const decision = result as Decision;
  const verdict = (yes: boolean, why: string | undefined): string =>
    `${yes ? 'a yes' : 'a no'}${why ? ` (${why})` : ''}`;
  const isWrong =
    allowed !== undefined &&
    (decision.allowed !== allowed || (reason ?? decision.reason) !== decision.reason);
  const problem = isWrong
    ? `Expected ${verdict(allowed, reason)}, but got ${verdict(decision.allowed, decision.reason)}.`
    : differs;
  return problem && `${problem} ${decision.explanation}`;
}
