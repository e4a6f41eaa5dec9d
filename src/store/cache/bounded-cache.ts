import { LRUCache } from 'lru-cache';
import type { RecordMap } from './record-set.js';

/** Keeps the most recently used records, up to an estimated size in bytes. */
export class BoundedCache<Value> implements RecordMap<Value> {
  /** How many records have been dropped or replaced, for whatever reason. */
  invalidationCount = 0;
  readonly #records = new Map<string, Value>();
  /** Holds each record's size. It is used only to choose which record to evict. */
  readonly #sizes: LRUCache<string, number>;
  /** Recording each use doubles the cost of a look-up, so it starts only when the cache is half full. */
  #tracksUse = false;

  constructor(
    private readonly maxBytes: number,
    private readonly estimateBytes: (value: Value, key: string) => number,
  ) {
    this.#sizes = new LRUCache({
      maxSize: maxBytes,
      sizeCalculation: (bytes) => bytes,
      dispose: (_bytes, key) => this.#drop(key),
    });
  }

  get bytes(): number {
    return this.#sizes.calculatedSize;
  }

  get(key: string): Value | undefined {
    if (this.#tracksUse) this.#sizes.get(key);
    return this.#records.get(key);
  }

  set(key: string, value: Value): void {
    this.#drop(key);
    // A record that is larger than the whole cache is not kept.
    if (this.#sizes.set(key, this.estimateBytes(value, key)).has(key)) this.#records.set(key, value);
    this.#tracksUse = this.bytes > this.maxBytes / 2;
  }

  delete(key: string): void {
    this.#drop(key);
    this.#sizes.delete(key);
  }

  clear(): void {
    this.invalidationCount += this.#records.size;
    this.#records.clear();
    this.#sizes.clear();
  }

  #drop(key: string): void {
    if (this.#records.delete(key)) this.invalidationCount++;
  }
}
