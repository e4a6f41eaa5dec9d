import { evaluate } from '@marcbachmann/cel-js';

/** cel-js does not export its Duration class from its main entry, so it is taken from a value. */
const Duration = (evaluate('duration("1s")') as object).constructor;

/** A duration's `valueOf` returns milliseconds. */
export function isDuration(value: unknown): value is { valueOf(): number } {
  return value instanceof Duration;
}
