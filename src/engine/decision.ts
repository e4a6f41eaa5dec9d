import type { Decision, Reason } from '../model/results.js';
import { ConditionEvaluator, type ConditionInputs } from './conditions.js';
import { decide, type PermissionResult } from './decide.js';
import { explain, buildDecisionSource } from './explain.js';
import type { EffectiveAssignments } from './assignments.js';

/**
 * The `Decision` that a check returns. Most callers read only `allowed`, so `explanation` and `source` are
 * built when they are read, from what the evaluation recorded.
 */
export class EvaluatedDecision implements Decision {
  readonly allowed: boolean;
  readonly reason: Reason;
  readonly #result: PermissionResult;
  readonly #evaluator: ConditionEvaluator;

  constructor(assignments: EffectiveAssignments, permission: string, inputs: ConditionInputs, now: number) {
    this.#evaluator = new ConditionEvaluator(assignments, inputs, now);
    this.#result = decide(assignments, permission, this.#evaluator);
    this.allowed = this.#result.allowed;
    this.reason = this.#result.reason;
  }

  /** Returns the evaluator, which knows the conditions used. It is static so that users do not see it. */
  static getEvaluator(decision: EvaluatedDecision): ConditionEvaluator {
    return decision.#evaluator;
  }

  get explanation(): string {
    return explain(this.#result, this.#evaluator);
  }

  get source(): Decision['source'] {
    return buildDecisionSource(this.#result, this.#evaluator);
  }

  toJSON(): Decision {
    return { allowed: this.allowed, reason: this.reason, explanation: this.explanation, source: this.source };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): Decision {
    return this.toJSON();
  }
}
