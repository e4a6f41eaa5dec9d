import { Environment, EvaluationError } from '@marcbachmann/cel-js';
import { EvaluationFailure, type CostMeter } from './cost-meter.js';
import { requireYearInRange } from './time.js';

const OPERANDS = ['a', 'b', 'c'] as const;

const environment = OPERANDS.reduce((env, name) => env.registerVariable(name, 'dyn'), new Environment());

export type CelFunction = (operands: readonly unknown[], meter: CostMeter) => unknown;

/**
 * Compiles one operator or function of cel-js, from an expression over `a`, `b` and `c`, such as `a + b`.
 * cel-js cannot be stopped while it runs, so it gets one operation at a time, and never one of the host's
 * objects.
 */
export function compileWithCelJs(expression: string): CelFunction {
  const program = environment.parse(expression);
  return ([a, b, c], meter) => {
    meter.spend(5);
    try {
      const result: unknown = program({ a, b, c });
      return result instanceof Date ? requireYearInRange(result) : result;
    } catch (error) {
      meter.spend(500);
      if (!(error instanceof EvaluationError)) throw error;
      throw new EvaluationFailure(
        `${error.summary.replace(/dyn<(.*?)>|google\.protobuf\./g, '$1').slice(0, 200)}.`,
      );
    }
  };
}
