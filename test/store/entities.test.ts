import { beforeAll, expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { createRowDecoder } from '../../src/store/tables/row-json.js';
import { sql } from '../support/database.js';
import { openRostra, schemaOf } from '../support/rostra.js';

let entities: any[];
let schema: string;

beforeAll(async () => {
  const rostra = await openRostra({});
  entities = Object.values(rostra[CALLER].runtime.store.database.orm.getMetadata().getAll());
  schema = schemaOf(rostra);
});

/** Runs a query on the catalogue, in which `c` is each table that holds users' data. */
async function catalogue(line: string, from: string) {
  const rows = await sql(
    `select concat_ws(' ', c.relname, ${line}) as line from (select * from pg_class
      where relnamespace = ?::regnamespace and relkind = 'r' and relname not in ('change', 'feed', 'migration')) c ${from}`,
    [schema],
  );
  return rows.map((row) => row.line.replaceAll(`${schema}.`, '')).sort();
}

const columnsOf = (entity: any) => entity.props.filter(({ kind }) => kind !== '1:m');

test('the entities and the migrations agree on every column, with its type and nullability', async () => {
  const declared = entities.flatMap((entity) =>
    columnsOf(entity).map((each) =>
      [
        entity.tableName,
        each.fieldNames[0],
        each.columnTypes[0],
        !each.nullable,
        !!each.generated,
        !!each.autoincrement,
      ].join(' '),
    ),
  );
  const stored = await catalogue(
    `a.attname, replace(replace(format_type(a.atttypid, null), 'timestamp with time zone', 'timestamptz'), 'integer', 'int'),
      a.attnotnull::text, (a.attgenerated <> '')::text, (a.attidentity <> '')::text`,
    'join pg_attribute a on a.attrelid = c.oid and a.attnum > 0 and not a.attisdropped',
  );
  expect(stored).toEqual([...declared, 'activity xid xid8 true false false'].sort());
});

test('the entities and the migrations agree on every primary key and foreign key', async () => {
  const declared = entities.flatMap((entity) => [
    `${entity.tableName} PRIMARY KEY (${entity
      .getPrimaryProps()
      .map(({ fieldNames }) => fieldNames[0])
      .join(', ')})`,
    ...entity.relations
      .filter(({ kind }) => kind === 'm:1')
      .map(
        ({ fieldNames, targetMeta, referencedColumnNames, deleteRule }) =>
          `${entity.tableName} FOREIGN KEY (${fieldNames}) REFERENCES ${targetMeta.tableName}(${referencedColumnNames}) ` +
          `ON DELETE ${deleteRule.toUpperCase()}`,
      ),
  ]);
  const stored = await catalogue(
    'pg_get_constraintdef(k.oid)',
    `join pg_constraint k on k.conrelid = c.oid and k.contype in ('p', 'f')`,
  );
  expect(stored).toEqual(declared.sort());
});

test("a decoder renames a row's keys, parses its times, and takes nothing else", () => {
  const json = {
    id: 'k',
    hash: 'secret',
    assignable: 'service:ci',
    name: '2030-01-02T03:04:05Z',
    created_at: '2030-01-02T03:04:05.678+01:00',
    expires_at: null,
    other: 1,
  };
  expect(createRowDecoder('ApiKey', ['hash'])(json)).toStrictEqual({
    id: 'k',
    assignable: 'service:ci',
    name: '2030-01-02T03:04:05Z',
    createdAt: new Date('2030-01-02T02:04:05.678Z'),
    expiresAt: null,
  });
});
