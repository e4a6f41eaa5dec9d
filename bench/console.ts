// Times each view of the console with 100,000 entries and 10,000 permissions, against the demo data.
// Run: npx tsx bench/console.ts. It needs chromium, and starts a PostgreSQL unless ROSTRA_TEST_DATABASE names one.
import { randomBytes } from 'node:crypto';
import pg from 'pg';
import type { Page } from 'playwright-core';
import { fill } from '../examples/demo/data.js';
import '../scripts/build-console.js';
import { startPostgres } from '../scripts/postgres.js';
import { Rostra } from '../src/index.js';
import { startServer } from '../src/server/server.js';
import { signToken } from '../src/server/auth/sign-token.js';
import { SETTLED, launchChromium } from '../test/console/support/chromium.js';
import { DEMO_POLICY, VIEWS, crowd } from '../test/console/support/data.js';

const TARGET = 2;
const ROUNDS = Number(process.env.ROUNDS ?? 7);
const LARGE = { entries: 100_000, permissions: 10_000, projects: 1000 };

const undo: (() => unknown)[] = [];
const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1]!;

/** From the start of a page load until the view and the tree have drawn all that they asked for. */
async function timeOf(page: Page, address: string): Promise<number> {
  await page.evaluate((hash) => history.replaceState(null, '', hash), `#/${address}`);
  await page.reload();
  const time = await page.evaluate(() => (globalThis as any).settledAt);
  const alerts = await page.getByRole('alert').allInnerTexts();
  if (alerts.length > 0) throw new Error(`${address}: ${alerts.join()}`);
  return time;
}

function watch(selector: string): void {
  (globalThis as any).settledAt = new Promise((resolve) =>
    new MutationObserver(() => document.querySelector(selector) && resolve(performance.now())).observe(
      document,
      {
        subtree: true,
        childList: true,
        attributes: true,
      },
    ),
  );
}

try {
  const own = process.env.ROSTRA_TEST_DATABASE ? undefined : await startPostgres();
  undo.push(() => own?.close());
  const database: string = process.env.ROSTRA_TEST_DATABASE ?? own!.url;
  const sql = new pg.Client(database);
  await sql.connect();
  undo.push(() => sql.end());
  const browser = await launchChromium();
  undo.push(() => browser.close());

  const sides = [];
  for (const size of [undefined, LARGE]) {
    const [schema, secret] = [`bench_${randomBytes(6).toString('hex')}`, randomBytes(32).toString('hex')];
    undo.push(() => sql.query(`drop schema if exists ${schema} cascade`));
    const rostra = await Rostra.open({ policy: DEMO_POLICY, database, schema, timeoutMs: 120_000 });
    undo.push(() => rostra.close());
    await fill(rostra);
    if (size) await crowd(rostra, size);
    const tables = await sql.query('select tablename from pg_tables where schemaname = $1', [schema]);
    for (const { tablename } of tables.rows) await sql.query(`vacuum analyze ${schema}.${tablename}`);
    const server = await startServer(rostra, { port: 0, jwtSecret: secret, logLevel: 'warn' });
    undo.push(() => server.close());

    const page = await browser.newPage();
    await page.addInitScript(watch, SETTLED);
    const calls = new Map<string, number[]>();
    page.on('requestfinished', (request) => {
      const name = /^query Console(\w+)/.exec(request.postDataJSON()?.query ?? '')?.[1];
      if (name) calls.set(name, [...(calls.get(name) ?? []), request.timing().responseEnd]);
    });
    const token = await signToken({ secret, claims: { sub: 'ada' }, expiresIn: '1d' });
    await page.goto(`${server.url}/console/#token=${token}`);
    await page.locator(SETTLED).waitFor();
    sides.push({ page, calls, times: [] as number[] });
  }

  const rows = [];
  for (const [view, address] of Object.entries(VIEWS)) {
    for (const side of sides) {
      await timeOf(side.page, address);
      side.calls.clear();
      side.times = [];
    }
    for (let round = 0; round < ROUNDS; round++)
      for (const side of sides) side.times.push(await timeOf(side.page, address));
    const [demo, large] = sides.map(({ times }) => median(times)) as [number, number];
    const [name, time] = [...sides[1]!.calls]
      .map(([call, times]) => [call, median(times)] as const)
      .reduce((a, b) => (b[1] > a[1] ? b : a));
    rows.push({
      view,
      'demo ms': Math.round(demo),
      'large ms': Math.round(large),
      ratio: Number((large / demo).toFixed(2)),
      'slowest request, large': `${name} ${Math.round(time)} ms`,
    });
  }
  console.table(rows);
  const missed = rows.filter(({ ratio }) => ratio > TARGET).map(({ view }) => view);
  console.log(
    missed.length > 0 ? `Over ${TARGET}x: ${missed.join(', ')}.` : `Every view is within ${TARGET}x.`,
  );
  process.exitCode = missed.length > 0 ? 1 : 0;
} finally {
  for (const step of undo.reverse()) await step();
}
