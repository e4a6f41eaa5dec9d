import type { Store } from '../store/store.js';

/** Wakes subscriptions when the database may have changed. However many wait, they share one small query. */
export class ChangePoller {
  /** Each waiting subscription's callback, with the last snapshot that it has seen. */
  readonly #waiting = new Map<() => void, string>();
  #timer: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(
    private readonly store: Store,
    private readonly intervalMs: number,
  ) {}

  get closed(): boolean {
    return this.#closed;
  }

  /** Resolves when the database has moved past that snapshot or cannot be reached, on `signal`, or on `close`. */
  waitForChange(snapshot: string, signal: AbortSignal): Promise<void> {
    if (this.#closed || signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiting.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiting.set(wake, snapshot);
      signal.addEventListener('abort', wake);
      this.#schedule();
    });
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#timer);
    for (const wake of this.#waiting.keys()) wake();
  }

  #schedule(): void {
    if (this.#waiting.size > 0) this.#timer ??= setTimeout(() => void this.#poll(), this.intervalMs);
  }

  async #poll(): Promise<void> {
    const { recordLoader } = this.store;
    const current = await recordLoader.sync(recordLoader.cache.readVersion()).then(
      () => recordLoader.cache.records.snapshot?.text,
      () => undefined,
    );
    for (const [wake, snapshot] of this.#waiting) if (snapshot !== current) wake();
    this.#timer = undefined;
    this.#schedule();
  }
}
