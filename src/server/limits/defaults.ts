/** What the server allows one request or one caller. The library has limits of its own. */
export interface ServerLimits {
  /** Bytes in a request's body, or in a socket's message. */
  readonly bodyBytes: number;
  /** Tokens in a query, also once its fragments are written out. */
  readonly tokens: number;
  /** Fields within fields. */
  readonly depth: number;
  readonly aliases: number;
  /** Pairs of repeated fields and fragments, which validation compares one by one. */
  readonly comparisons: number;
  /** An estimate of the values that an operation takes and gives. */
  readonly cost: number;
  readonly sockets: number;
  readonly callerSockets: number;
  /** Operations under way on one socket. */
  readonly socketOperations: number;
  /** Requests a minute by one person, or by one address with no valid credentials. 0 is no limit. */
  readonly rate: number;
  /** The same for one API key, or the operator's. */
  readonly keyRate: number;
}

/** A key asks on behalf of many people. */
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
