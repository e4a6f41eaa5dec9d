import { badInput, quote } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { didYouMean } from '../model/suggest.js';

/** The options of `connect`. */
export interface ConnectOptions {
  /** The server's own GraphQL endpoint, such as `http://127.0.0.1:4000/graphql`, and not a gateway's. */
  readonly url: string | URL;
  /**
   * An API key from `createApiKey`, or the operator's key. To evaluate guards and checks for sessions, an API
   * key needs `authz:decisions:read` on their scopes.
   */
  readonly key: string;
  /**
   * How many milliseconds a read may take, with its retries, before it fails with `UNAVAILABLE`. The default
   * is 5,000.
   */
  readonly timeoutMs?: number | undefined;
  /**
   * How many milliseconds a write may take before it fails with `UNAVAILABLE`. The default is 30,000. A write
   * is never sent twice, and one that times out may have been made.
   */
  readonly writeTimeoutMs?: number | undefined;
  /**
   * How many times a read is sent again after a lost connection, a 502, a 503 or a 504. It is from 0 to 10,
   * and the default is 2.
   */
  readonly retries?: number | undefined;
  /**
   * Returns the current time, against which a session's `expiresAt` is compared. The default is the system
   * clock.
   */
  readonly clock?: (() => Date) | undefined;
}

export interface ClientSettings {
  readonly url: URL;
  readonly key: string;
  readonly timeoutMs: number;
  readonly writeTimeoutMs: number;
  readonly retries: number;
  readonly clock: () => Date;
}

export function refuseUnknownKeys(input: object, known: readonly string[], at = ''): void {
  const key = Object.keys(input).find((each) => !known.includes(each));
  if (key === undefined) return;
  const advice = didYouMean(key, known) || ` The keys are ${known.join(', ')}.`;
  throw badInput(`${at && `${at}: `}Unknown key ${quote(key)}.${advice}`);
}

/** Validates the options of `connect`, and fills in the defaults. */
export function resolveClientSettings(options: unknown): ClientSettings {
  if (!isObject(options)) throw badInput('Expected an object with url and key.');
  refuseUnknownKeys(options, ['url', 'key', 'timeoutMs', 'writeTimeoutMs', 'retries', 'clock']);
  const { key, clock = () => new Date() } = options;
  const url = URL.canParse(String(options.url)) ? new URL(String(options.url)) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:')
    throw badInput('url: Expected the GraphQL endpoint, such as "http://127.0.0.1:4000/graphql".');
  if (typeof key !== 'string' || !/^[!-~]+$/.test(key))
    throw badInput("key: Expected an API key or the operator's key, without spaces or line breaks.");
  if (typeof clock !== 'function') throw badInput('clock: Expected a function.');
  const readInteger = (name: string, fallback: number, min: number, max: number): number => {
    const value = options[name] ?? fallback;
    if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
    throw badInput(`${name}: Expected a whole number from ${min} to ${max}.`);
  };
  return {
    url,
    key,
    clock: clock as () => Date,
    timeoutMs: readInteger('timeoutMs', 5000, 1, 3_600_000),
    writeTimeoutMs: readInteger('writeTimeoutMs', 30_000, 1, 3_600_000),
    retries: readInteger('retries', 2, 0, 10),
  };
}
