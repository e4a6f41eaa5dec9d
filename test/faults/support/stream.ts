import { expect } from 'vitest';
import { until } from './process.js';
import { resultCode, type Server } from './server.js';

const BATCH = 5;

/** Writes batches of entries from four loops, and remembers which were acknowledged. */
export class WriteStream {
  readonly acknowledged: string[] = [];
  #batches = 0;

  /** Calls `fault` while writes are under way, and stops them once it has returned. */
  async through(server: Server, fault: () => Promise<unknown>) {
    let stopped = false;
    const loop = async () => {
      while (!stopped) {
        const batch = `user:batch${this.#batches++}`;
        const entries = Array.from({ length: BATCH }, (_, n) => ({
          assignable: `${batch}-${n}`,
          role: 'viewer',
          on: 'global',
        }));
        const code = await resultCode(server.call('assignRoles', entries));
        if (code === 'OK') this.acknowledged.push(batch);
        else expect(['UNAVAILABLE', 'NO_ANSWER']).toContain(code);
      }
    };
    const enough = this.acknowledged.length + 15;
    const disturb = until('writes are flowing', () => this.acknowledged.length >= enough).then(fault);
    await Promise.all([loop(), loop(), loop(), loop(), disturb.finally(() => (stopped = true))]);
  }

  /** Every acknowledged batch is there, every batch that is there is whole, and the log says the same. */
  async verify(server: Server) {
    const entries = await server.all('roster', { on: 'global' }, 'assignable { ref }');
    const refs: string[] = entries.map(({ assignable }) => assignable.ref).sort();
    const stored = new Set(refs.map((ref) => ref.split('-')[0]));
    expect(this.acknowledged.filter((batch) => !stored.has(batch))).toEqual([]);
    expect(refs).toHaveLength(stored.size * BATCH);
    const log = await server.all('activity', { action: 'assignRoles' }, 'target');
    expect(log.map(({ target }) => target).sort()).toEqual(refs);
  }
}
