import type { ConditionVariables } from '../types.js';
import { EvaluationFailure, CostMeter } from './cost-meter.js';
import { CelList, listItems, listKeys, describeType } from './values.js';

/** The state of one evaluation of a condition: its inputs, its local variables and its remaining budget. */
export class EvaluationState extends CostMeter {
  readonly inputs: ConditionVariables;
  /** The variables of the macros that are running, outermost first. */
  readonly locals: unknown[] = [];

  constructor(inputs: ConditionVariables) {
    super();
    this.inputs = inputs;
  }
}

/** A compiled expression. It returns the expression's value, or throws an `EvaluationFailure`. */
export type Evaluator = (state: EvaluationState) => unknown;

export const LOOP_MACROS: readonly string[] = ['all', 'exists', 'exists_one', 'filter', 'map'];

export function requireBoolean(value: unknown): boolean {
  if (typeof value !== 'boolean')
    throw new EvaluationFailure(`Expected true or false, but found ${describeType(value)}.`);
  return value;
}

/**
 * Evaluates an operand, and returns a failure instead of throwing it. In CEL, a failing operand of `||`,
 * `&&`, `all` or `exists` is ignored if another operand decides the result.
 */
function tryEvaluate(evaluator: Evaluator, state: EvaluationState): boolean | { readonly thrown: unknown } {
  try {
    return requireBoolean(evaluator(state));
  } catch (thrown) {
    state.spend(thrown instanceof EvaluationFailure ? 50 : 500);
    return { thrown };
  }
}

/**
 * Compiles `||` if `decisive` is true, and `&&` if it is false. An operand with that value decides the
 * result.
 */
export function compileLogical(decisive: boolean, left: Evaluator, right: Evaluator): Evaluator {
  return (state) => {
    const first = tryEvaluate(left, state);
    if (first === decisive) return decisive;
    if (typeof first === 'boolean') return requireBoolean(right(state));
    if (tryEvaluate(right, state) === decisive) return decisive;
    throw first.thrown;
  };
}

/**
 * Compiles one of `LOOP_MACROS`. `slot` is the index of its variable in `locals`. The body is one expression,
 * or the filter and the transform of a three-argument `map`.
 */
export function compileLoop(
  name: string,
  range: Evaluator,
  slot: number,
  [first, second]: readonly [Evaluator, Evaluator?],
): Evaluator {
  const listRange = (state: EvaluationState) => {
    const value = range(state);
    return listItems(value, state) ?? listKeys(value, state);
  };
  if (name === 'all' || name === 'exists') {
    const decisive = name === 'exists';
    return (state) => {
      let failed;
      for (const item of listRange(state)) {
        state.locals[slot] = item;
        const result = tryEvaluate(first, state);
        if (result === decisive) return decisive;
        if (typeof result === 'object') failed ??= result;
      }
      if (failed) throw failed.thrown;
      return !decisive;
    };
  }
  const [filter, transform] = name === 'map' && !second ? [undefined, first] : [first, second];
  return (state) => {
    const result = new CelList();
    for (const item of listRange(state)) {
      state.locals[slot] = item;
      if (!filter || requireBoolean(filter(state))) result.push(transform ? transform(state) : item);
    }
    return name === 'exists_one' ? result.length === 1 : result;
  };
}
