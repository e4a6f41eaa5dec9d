import { RostraError } from './errors.js';

/** The largest inputs that are accepted. A call that exceeds one fails with `LIMIT_EXCEEDED`. */
export interface Limits {
  /** The most items on one page. The default is 1,000. */
  readonly page: number;
  /** The most items in one bulk call. The default is 10,000. */
  readonly batch: number;
  /** The most bytes of JSON in one set of stored attributes. The default is 65,536. */
  readonly attributeBytes: number;
  /** The most roleables from the top of the tree to a leaf. The default is 64. */
  readonly treeDepth: number;
  /** How deep groups may nest, and how deep roles may include each other. The default is 32. */
  readonly groupDepth: number;
  /** The most rules in one stored role. The default is 20,000. */
  readonly rules: number;
  /** The most rules with a condition in one stored role. The default is 200. */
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

/** Throws `LIMIT_EXCEEDED` if the size is over the limit. `what` names the size, and starts the message. */
export function requireWithin(limits: Limits, limit: keyof Limits, size: number, what: string): void {
  if (size > limits[limit]) {
    throw new RostraError('LIMIT_EXCEEDED', `${what} is ${size}; the ${limit} limit is ${limits[limit]}.`);
  }
}
