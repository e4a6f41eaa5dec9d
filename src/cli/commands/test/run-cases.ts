import type { Rostra } from '../../../library/rostra.js';
import { RostraError, quote } from '../../../model/errors.js';
import type { Decision } from '../../../model/results.js';
import { callOperation } from '../../operations.js';
import { findMismatch } from './mismatch.js';
import type { TestCase, TestStep } from './read-cases.js';
import type { ScratchStore } from './scratch-store.js';

interface StepMessage {
  readonly line: number;
  readonly message: string;
}

export interface CaseResult {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly passed: boolean;
  readonly failures: StepMessage[];
  readonly warnings: StepMessage[];
}

export type StepRunner = (rostra: Rostra, step: TestStep) => Promise<unknown>;

const callMethod: StepRunner = async (rostra, { as, operation, input }) =>
  callOperation(as === undefined ? rostra : rostra.session({ subject: as }), operation, input);

/**
 * Runs a case on an empty store. The case continues after a wrong result. It stops when a call unexpectedly
 * fails or succeeds, because the later steps depend on that call.
 */
export async function runCase(
  scratch: ScratchStore,
  { name, file, line, policy, steps }: TestCase,
  call: StepRunner = callMethod,
): Promise<CaseResult> {
  const failures: StepMessage[] = [];
  const warnings: StepMessage[] = [];
  const rostra = await scratch.resetAndOpen(policy);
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
        : !error && describeWrongResult(step, result);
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

function describeWrongResult(
  { operation, allowed, reason, expected }: TestStep,
  result: unknown,
): string | undefined {
  const differs = expected === undefined ? undefined : findMismatch(result, expected);
  if (operation !== 'check') return differs;
  const decision = result as Decision;
  const formatDecision = (yes: boolean, why: string | undefined): string =>
    `${yes ? 'a yes' : 'a no'}${why ? ` (${why})` : ''}`;
  const isWrong =
    allowed !== undefined &&
    (decision.allowed !== allowed || (reason ?? decision.reason) !== decision.reason);
  const problem = isWrong
    ? `Expected ${formatDecision(allowed, reason)}, but got ${formatDecision(decision.allowed, decision.reason)}.`
    : differs;
  return problem && `${problem} ${decision.explanation}`;
}
