import { RostraError } from './errors.js';

export interface Limits {
  /** Items on one page. */
  readonly page: number;
  /** Items in one bulk call. */
  readonly batch: number;
  /** Bytes of JSON in one set of attributes, claims or context. */
  readonly attributeBytes: number;
  /** Roleables from the top of the tree to a leaf. */
  readonly treeDepth: number;
  /** Groups inside groups, and roles included by roles. */
  readonly groupDepth: number;
  /** Rules in one stored role. */
  readonly rules: number;
  /** Rules with a condition in one stored role. */
  readonly conditions: number;
}

export const DEFAULT_LIMITS: Limits = {
  page: 1000,
  batch: 10_000,
  attributeBytes: 65_536,
  treeDepth: 64,
  groupDepth: 32,
  rules: 20_000,
  conditions: 200,
};

export function requireWithin(limits: Limits, limit: keyof Limits, size: number, what: string): void {
  if (size > limits[limit]) {
    throw new RostraError('LIMIT_EXCEEDED', `${what} is ${size}; the ${limit} limit is ${limits[limit]}.`);
  }
}
