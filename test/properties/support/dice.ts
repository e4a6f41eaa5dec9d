import fc from 'fast-check';
import { serverUrl } from '../../support/server-url.js';

/** Choices that depend on the state so far, from a seed that fast-check gives. */
export class Dice {
  constructor(private state: number) {}

  /** From 0 up to, but not including, `limit`. The generator is Mulberry32. */
  below(limit: number) {
    let t = (this.state = (this.state + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return Math.floor((((t ^ (t >>> 14)) >>> 0) / 2 ** 32) * limit);
  }
  chance(percent: number) {
    return this.below(100) < percent;
  }
  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)]!;
  }
  /** Mostly one of `likely`. */
  mostly<Item>(likely: readonly Item[], others: readonly Item[], percent = 93) {
    return this.pick(likely.length > 0 && this.chance(percent) ? likely : others);
  }
  many<Item>(least: number, most: number, make: () => Item) {
    return Array.from({ length: least + this.below(most - least + 1) }, make);
  }
  /** Parts to spread into an object, or none. */
  maybe<Parts>(percent: number, parts: Parts) {
    return this.chance(percent) ? parts : {};
  }
  shuffled<Item>(items: readonly Item[]) {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]!);
  }
}

// `npm run test:long` runs in this mode: many more runs, from a new seed each time.
const isLong = process.env.MODE === 'long';
const scale = Number(process.env.ROSTRA_TEST_SCALE ?? (isLong ? 10 : 1));
const seed = Number(process.env.ROSTRA_TEST_SEED ?? (isLong ? Date.now() % 2 ** 31 : 1));

/** `ROSTRA_TEST_SCALE` multiplies the runs. `ROSTRA_TEST_SEED` repeats those of a failure, which prints its seed. */
export function runs(count: number, embedded = count) {
  return { seed, numRuns: Math.ceil((serverUrl ? count : embedded) * scale) };
}

export const timeout = 600_000 * Math.max(1, scale);

export const anyDice = fc.noShrink(fc.noBias(fc.integer())).map((seed) => new Dice(seed));

/** Counts what the generators reached, so that a test can show that it was not idle. */
export class Tally {
  readonly counts: Record<string, number> = {};

  add(what: string, count = 1) {
    this.counts[what] = (this.counts[what] ?? 0) + count;
  }
  missing(wanted: readonly string[]) {
    if (isLong)
      console.log(
        Object.entries(this.counts)
          .sort()
          .map((pair) => pair.join(': '))
          .join('; '),
      );
    return wanted.filter((what) => !this.counts[what]);
  }
}
