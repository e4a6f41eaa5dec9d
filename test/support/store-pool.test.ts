import { describe, expect, test } from 'vitest';
import { openAcme } from './acme.js';
import { emptyStore, sql } from './database.js';
import { openRostra, schemaOf } from './rostra.js';
import { serverUrl } from './server-url.js';

/** Returns every row and sequence value of a store, except the times at which it was migrated. */
async function readAll(schema: string) {
  const all: Record<string, unknown> = {};
  for (const { tablename } of await sql('select tablename from pg_tables where schemaname = ?', [schema]))
    all[tablename] = await sql(
      `select to_jsonb(t) - 'executed_at' as row from ${schema}.${tablename} t order by 1`,
    );
  const sequences = await sql('select sequencename, last_value from pg_sequences where schemaname = ?', [
    schema,
  ]);
  return { all, sequences };
}

// Each test here looks at what the one before it left behind.
describe.skipIf(serverUrl)('the pool of stores', { shuffle: false }, () => {
  let used: string;

  test('gives two open stores different schemas', async () => {
    used = schemaOf((await openAcme()).rostra);
    expect(schemaOf(await openRostra({}))).not.toBe(used);
    await sql(`insert into ${used}.migration (name) values ('999-future')`);
    await sql(`update ${used}.feed set log_pruned_id = 7`);
  });

  test('resets a used store to what a migration makes', async () => {
    expect(schemaOf(await openRostra({}))).toBe(used);
    const migrated = schemaOf(await openRostra({}, await emptyStore()));
    expect(await readAll(used)).toEqual(await readAll(migrated));
    await sql(`alter table ${used}.role disable trigger feed_suspends`);
  });

  test('does not reuse a store whose structure was changed', async () => {
    expect(schemaOf(await openRostra({}))).not.toBe(used);
  });
});
