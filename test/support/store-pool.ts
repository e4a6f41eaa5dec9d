import { Rostra } from '../../src/index.js';
import { cleanUp, emptyStore, newSchemaName, sql, workerOrm } from './database.js';
import { serverUrl } from './server-url.js';

interface PooledSchema {
  name: string;
  /** What `describeStructure` returned just after the migration. */
  structure: string;
  /** SQL that puts every table and sequence back as the migration left it. */
  reset: string;
}

/** Deleted rows keep their space, so a schema that has grown past this is replaced. */
const MAX_BYTES = 1_000_000;

/** The schemas of this worker's embedded database that no test is using. */
const idle: PooledSchema[] = [];

/**
 * Returns a store with no data, which is the caller's alone until the test (or else the file) ends.
 *
 * Migrating is the slowest part of most tests on the embedded database, so there the store is one that was migrated
 * earlier and has been reset. On a server it is a new schema, which `Rostra.open` migrates. A test that is about
 * migration uses `emptyStore`.
 */
export async function cleanStore() {
  if (serverUrl) return emptyStore();
  const schema = (await takeIdleSchema()) ?? (await createSchema());
  cleanUp(() => idle.push(schema));
  return { database: await workerOrm(), schema: schema.name };
}

async function takeIdleSchema() {
  for (let schema = idle.pop(); schema; schema = idle.pop()) {
    const { structure, bytes } = await describeStructure(schema.name);
    if (structure === schema.structure && bytes <= MAX_BYTES) {
      await sql(schema.reset);
      return schema;
    }
    await sql(`drop schema if exists ${schema.name} cascade`);
  }
  return undefined;
}

async function createSchema(): Promise<PooledSchema> {
  const name = newSchemaName();
  const rostra = await Rostra.open({ policy: {}, database: await workerOrm(), schema: name });
  await rostra.close();
  return { name, structure: (await describeStructure(name)).structure, reset: await buildReset(name) };
}

/** `structure` changes when a test alters, adds or drops a table, column, index, trigger or function. */
async function describeStructure(schema: string): Promise<{ structure: string; bytes: number }> {
  const [row] = await sql(
    `with relations as (select oid, xmin, relkind from pg_class where oid >= 16384 and relnamespace = to_regnamespace(:schema)),
    versions as (
      select xmin from relations
      union all select xmin from pg_attribute where attrelid = any(array(select oid from relations where relkind = 'r'))
      union all select xmin from pg_trigger where tgrelid = any(array(select oid from relations where relkind = 'r'))
      union all select xmin from pg_proc where oid >= 16384 and pronamespace = to_regnamespace(:schema))
    select (select concat(count(*), ' ', sum(xmin::text::bigint)) from versions) as structure,
      (select sum(pg_relation_size(oid))::float8 from relations where relkind = 'r') as bytes`.replaceAll(
      ':schema',
      `'${schema}'`,
    ),
  );
  return row;
}

/** Reads the tables from the catalog, so that a new migration needs no change here. */
async function buildReset(schema: string) {
  const relations = await sql(
    `select oid::regclass::text as name, relkind from pg_class
    where relnamespace = ?::regnamespace and relkind in ('r', 'S') order by oid`,
    [schema],
  );
  const deletes: string[] = [];
  const restores: string[] = [];
  for (const { name, relkind } of relations) {
    if (relkind === 'S') {
      restores.push(`perform setval('${name}', 1, false)`);
      continue;
    }
    deletes.push(`delete from ${name}`);
    const [{ rows }] = await sql(`select quote_literal(jsonb_agg(t)::text) as rows from ${name} t`);
    if (rows)
      restores.push(`insert into ${name} select * from jsonb_populate_recordset(null::${name}, ${rows})`);
  }
  // The other statements fire the triggers that write the change feed, so it is emptied last.
  return `do $reset$ begin ${[...deletes, ...restores, `delete from ${schema}.change`].join('; ')}; end $reset$`;
}
