/** The steps that one evaluation may take. A step is about one operator, list item or 16 characters. */
export const MAX_STEPS = 100_000;

/** Why a condition has no value. It is no `Error`: a missing key is common, and a stack trace is slow. */
export class EvaluationFailure {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

/** Counts work, not time, so that a condition gives the same answer on every machine. */
export class CostMeter {
  #left = MAX_STEPS;

  /** Once the steps are spent every later call throws too, so `||` and `exists` cannot absorb it. */
  spend(steps: number): void {
    this.#left -= steps;
    if (this.#left < 0)
      throw new EvaluationFailure(`The condition needs more than its limit of ${MAX_STEPS} steps.`);
  }
}
