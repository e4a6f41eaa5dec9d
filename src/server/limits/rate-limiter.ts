import { LRUCache } from 'lru-cache';
import { RostraError } from '../../model/errors.js';
import type { ServerLimits } from './defaults.js';

const MINUTE = 60_000;

export class TooManyRequests extends RostraError {
  constructor(
    message: string,
    readonly retryAfterSeconds: number,
  ) {
    super('LIMIT_EXCEEDED', message);
  }
}

/** Keeps a token bucket for each caller. A full bucket holds one minute's requests. */
export class RateLimiter {
  readonly #buckets = new LRUCache<string, { tokens: number; at: number }>({ max: 100_000 });

  constructor(private readonly limits: ServerLimits) {}

  /** Counts one request. Throws `TooManyRequests` if the caller's bucket is empty. */
  spend(callerId: string, limit: 'rate' | 'keyRate'): void {
    const rate = this.limits[limit];
    if (rate === 0) return;
    const now = performance.now();
    let bucket = this.#buckets.get(callerId);
    if (!bucket) this.#buckets.set(callerId, (bucket = { tokens: rate, at: now }));
    bucket.tokens = Math.min(rate, bucket.tokens + ((now - bucket.at) * rate) / MINUTE);
    bucket.at = now;
    if (bucket.tokens < 1) {
      throw new TooManyRequests(
        `Too many requests; the ${limit} limit is ${rate} a minute.`,
        Math.ceil(((1 - bucket.tokens) * 60) / rate),
      );
    }
    bucket.tokens--;
  }
}
