import { performance } from 'node:perf_hooks';

export function quantile(values, q) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.min(sorted.length - 1, Math.floor(q * sorted.length))];
}

export const median = (values) => quantile(values, 0.5);

export async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { ms: performance.now() - started, result };
}

/**
 * Runs the contenders in turn, round after round, so that the machine's moods fall on all alike, and gives each
 * one's times in milliseconds. A contender is `{ run, verify }`; every result is verified, outside the timing.
 * Each turn is a few runs long, so that a contender pays for its own garbage rather than for the last one's.
 */
export async function interleave(contenders, { rounds, runs = 5, warmUp = 3 }) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, { run, verify, runs: ownRuns = runs }] of Object.entries(contenders)) {
      for (let turn = 0; turn < ownRuns; turn++) {
        const { ms, result } = await timed(run);
        await verify(result);
        if (round >= 0) times[name].push(ms);
      }
    }
  }
  return times;
}

/** A seeded generator of whole numbers below a bound. */
export function seeded(seed) {
  return (bound) => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((seed / 2 ** 32) * bound);
  };
}

export const range = (count, make = (n) => n) => Array.from({ length: count }, (_, n) => make(n));
export const ms = (value) =>
  `${value < 1000 ? value.toPrecision(3) : Math.round(value).toLocaleString('en')} ms`;
export const times = (value) => `${value.toFixed(value < 10 ? 2 : 0)}×`;

/** One line of the table. `value` is judged against `atMost` or `atLeast`. */
export function line(work, value, { atMost, atLeast, show = times }, details) {
  const target = atMost === undefined ? `≥ ${show(atLeast)}` : `≤ ${show(atMost)}`;
  const met = atMost === undefined ? value >= atLeast : value <= atMost;
  return { work, result: show(value), target, met, details };
}
