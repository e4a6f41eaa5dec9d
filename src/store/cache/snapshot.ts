/** A moment in the database's history, as `pg_current_snapshot` gives it, on one run of one server. */
export class Snapshot {
  readonly #next: bigint;
  readonly #running: number;

  constructor(
    readonly epoch: string,
    readonly text: string,
  ) {
    const [, next = '0', running = ''] = text.split(':');
    this.#next = BigInt(next);
    this.#running = running === '' ? 0 : running.split(',').length;
  }

  /** Whether PostgreSQL would read this text as a snapshot. */
  static isValid(text: string): boolean {
    if (!/^\d{1,18}:\d{1,18}:(\d{1,18}(,\d{1,18})*)?$/.test(text)) return false;
    const [oldest = 0n, next = 0n, ...running] = text.split(/[:,]/).filter(Boolean).map(BigInt);
    const ascending = running.every((id, index) => id >= (running[index - 1] ?? oldest) && id < next);
    return ascending && oldest <= next && [oldest, next].every((id) => BigInt.asUintN(32, id) > 0n);
  }

  /**
   * Whether this snapshot shows every commit that the other shows. If both have the same upper bound,
   * transactions below it can only have finished, so the one with fewer still running is the later.
   */
  covers(other: Snapshot): boolean {
    if (this.epoch !== other.epoch) return false;
    return this.#next > other.#next || (this.#next === other.#next && this.#running <= other.#running);
  }
}
