import { evaluate } from '@marcbachmann/cel-js';

/** The package's main entry does not export the class. */
const Duration = (evaluate('duration("1s")') as object).constructor;

/** A duration's `valueOf` is in milliseconds. */
export function isDuration(value: unknown): value is { valueOf(): number } {
  return value instanceof Duration;
}
