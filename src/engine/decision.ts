import type { Decision, Reason } from '../model/results.js';
import { Evaluation, type Given } from './conditions.js';
import { decide, type Ruling } from './decide.js';
import { explain, sourceOf } from './explain.js';
import type { Standing } from './assignments.js';

/** One evaluation of the rule. The explanation is made from what it kept, when somebody reads it. */
export class EvaluatedDecision implements Decision {
  readonly allowed: boolean;
  readonly reason: Reason;
  readonly #ruling: Ruling;
  readonly #evaluation: Evaluation;

  constructor(standing: Standing, permission: string, given: Given, now: number) {
    this.#evaluation = new Evaluation(standing, given, now);
    this.#ruling = decide(standing, permission, this.#evaluation);
    this.allowed = this.#ruling.allowed;
    this.reason = this.#ruling.reason;
  }

  static evaluationOf(decision: EvaluatedDecision): Evaluation {
    return decision.#evaluation;
  }

  get explanation(): string {
    return explain(this.#ruling, this.#evaluation);
  }

  get source(): Decision['source'] {
    return sourceOf(this.#ruling, this.#evaluation);
  }

  toJSON(): Decision {
    return { allowed: this.allowed, reason: this.reason, explanation: this.explanation, source: this.source };
  }

  [Symbol.for('nodejs.util.inspect.custom')](): Decision {
    return this.toJSON();
  }
}
