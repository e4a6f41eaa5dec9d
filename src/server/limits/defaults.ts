/** The server's limits on one request or one caller. The library has its own `Limits`. */
export interface ServerLimits {
  /** The most bytes in a request's body, or in a socket's message. */
  readonly bodyBytes: number;
  /** The most tokens in a query. It also limits the query's size with its fragments expanded. */
  readonly tokens: number;
  /** The deepest nesting of fields. */
  readonly depth: number;
  /** The most aliases in a query, with its fragments expanded. */
  readonly aliases: number;
  /** The most pairs of repeated fields and fragments. Validation compares each such pair. */
  readonly comparisons: number;
  /** The highest cost of an operation, as `estimateCost` counts it. */
  readonly cost: number;
  /** The most open sockets on this server. */
  readonly sockets: number;
  /** The most open sockets of one caller. */
  readonly callerSockets: number;
  /** The most operations under way on one socket. */
  readonly socketOperations: number;
  /**
   * The most requests a minute by one person, or by one address with no valid credentials. 0 means no limit.
   */
  readonly rate: number;
  /** The most requests a minute by one API key, or by the operator's key. 0 means no limit. */
  readonly keyRate: number;
}

/** By default `keyRate` is this many times `rate`, because a key makes requests for many people. */
export const KEY_RATE_FACTOR = 20;

const RATE = 60_000;

export const DEFAULT_SERVER_LIMITS: ServerLimits = {
  bodyBytes: 1_048_576,
  tokens: 100_000,
  depth: 20,
  aliases: 1000,
  comparisons: 100_000,
  cost: 1_000_000,
  sockets: 10_000,
  callerSockets: 1000,
  socketOperations: 100,
  rate: RATE,
  keyRate: RATE * KEY_RATE_FACTOR,
};
