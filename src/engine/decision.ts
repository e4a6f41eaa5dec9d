import type { Decision, Reason } from '../model/results.js';
import { ConditionEvaluator, type ConditionInputs } from './conditions.js';
import { decide, type PermissionResult } from './decide.js';
import { explain, buildDecisionSource } from './explain.js';
import type { EffectiveAssignments } from './assignments.js';

/** One evaluation of the rule. The explanation is made from what it kept, when somebody reads it. */
export class EvaluatedDecision implements Decision {
  readonly allowed: boolean;
  readonly reason: Reason;
  readonly #result: PermissionResult;
  readonly #evaluator: ConditionEvaluator;

  constructor(assignments: EffectiveAssignments, permission: string, given: ConditionInputs, now: number) {
    this.#evaluator = new ConditionEvaluator(assignments, given, now);
    this.#result = decide(assignments, permission, this.#evaluator);
    this.allowed = this.#result.allowed;
    this.reason = this.#result.reason;
  }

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
