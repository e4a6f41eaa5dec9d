import { badInput, quote } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { didYouMean } from '../model/suggest.js';

export interface ConnectOptions {
  /** The server's GraphQL endpoint, such as `http://127.0.0.1:4000/graphql`. */
  readonly url: string | URL;
  /** An API key, or the operator's key. */
  readonly key: string;
  /** How long a read may take, with its retries, before `UNAVAILABLE`. The default is 5,000. */
  readonly timeoutMs?: number | undefined;
  /** The same for a write, which is never sent twice. The default is 30,000. */
  readonly writeTimeoutMs?: number | undefined;
  /** How often a read is sent again after a lost connection or a 502, 503 or 504. The default is 2. */
  readonly retries?: number | undefined;
  /** The time against which a session's `expiresAt` is read. */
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
