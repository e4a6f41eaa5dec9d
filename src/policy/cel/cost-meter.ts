/** The steps that one evaluation may take. A step is about one operator, list item or 16 characters. */
export const MAX_STEPS = 100_000;

/**
 * Says why a condition has no value. It does not extend `Error`, because a missing key is common, and
 * capturing a stack trace is slow.
 */
export class EvaluationFailure {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/**
 * Limits the work of one evaluation. It counts steps, not time, so the result is the same on every machine.
 */
export class CostMeter {
  #left = MAX_STEPS;

  /**
   * Throws once the budget is used up. Every later call throws too, so `||` and `exists` cannot ignore the
   * failure.
   */
  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0)
      throw new EvaluationFailure(`The condition needs more than its limit of ${MAX_STEPS} steps.`);
  }
}
