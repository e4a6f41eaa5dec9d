import type { ConditionInputs } from '../types.js';
import { Failure, Meter } from './meter.js';
import { OwnList, itemsOf, keysOf, kindOf } from './values.js';

/** The state of one evaluation. */
export class Run extends Meter {
  readonly inputs: ConditionInputs;
  /** The variables of the macros that are running, outermost first. */
  readonly locals: unknown[] = [];

  constructor(inputs: ConditionInputs) {
    super();
    this.inputs = inputs;
  }
}

export type Step = (run: Run) => unknown;

export const LOOPS: readonly string[] = ['all', 'exists', 'exists_one', 'filter', 'map'];

export function truth(value: unknown): boolean {
  if (typeof value !== 'boolean') throw new Failure(`Expected true or false, but found ${kindOf(value)}.`);
  return value;
}

/** In CEL, a side that fails does not matter when another side decides. */
function attempt(step: Step, run: Run): boolean | { readonly thrown: unknown } {
  try {
    return truth(step(run));
  } catch (thrown) {
    run.spend(thrown instanceof Failure ? 50 : 500);
    return { thrown };
  }
}

/** `||` when `decisive` is true, `&&` when it is false. */
export function logical(decisive: boolean, left: Step, right: Step): Step {
  return (run) => {
    const first = attempt(left, run);
    if (first === decisive) return decisive;
    if (typeof first === 'boolean') return truth(right(run));
    if (attempt(right, run) === decisive) return decisive;
    throw first.thrown;
  };
}

/** `body` has one step, or the filter and the transform of a three-argument `map`. */
export function loop(name: string, range: Step, slot: number, [first, second]: readonly [Step, Step?]): Step {
  const itemsIn = (run: Run) => {
    const value = range(run);
    return itemsOf(value, run) ?? keysOf(value, run);
  };
  if (name === 'all' || name === 'exists') {
    const decisive = name === 'exists';
    return (run) => {
      let failed;
      for (const item of itemsIn(run)) {
        run.locals[slot] = item;
        const result = attempt(first, run);
        if (result === decisive) return decisive;
        if (typeof result === 'object') failed ??= result;
      }
      if (failed) throw failed.thrown;
      return !decisive;
    };
  }
  const [filter, transform] = name === 'map' && !second ? [undefined, first] : [first, second];
  return (run) => {
    const result = new OwnList();
    for (const item of itemsIn(run)) {
      run.locals[slot] = item;
      if (!filter || truth(filter(run))) result.push(transform ? transform(run) : item);
    }
    return name === 'exists_one' ? result.length === 1 : result;
  };
}
