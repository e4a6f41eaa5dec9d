import { quote } from '../model/errors.js';
import type { Methods } from '../model/methods.js';
import type { Page } from '../model/results.js';
import { didYouMean } from '../model/suggest.js';
import { operations } from '../operations/index.js';

/**
 * Returns an error message unless `name` is a query or a mutation. The "did you mean" hint also draws on
 * `others`.
 */
export function operationProblem(name: string, others: readonly string[] = []): string | undefined {
  const names = Object.keys(operations).filter((each) => each !== 'changes');
  if (names.includes(name)) return undefined;
  return `There is no query or mutation ${quote(name)}.${didYouMean(name, [...names, ...others])}`;
}

/**
 * Calls the operation `name`, which `operationProblem` must have accepted. The operation validates its input.
 */
export function callOperation(methods: Methods, name: string, input: unknown, page?: Page): Promise<unknown> {
  const method = methods[name as keyof Methods] as (input: unknown, page?: Page) => Promise<unknown>;
  return method.call(methods, input ?? undefined, page);
}
