import { assertDefined } from '../../model/collections.js';
import type { Database } from '../db/database.js';
import type { EntityName } from '../tables/entities.js';

/*
 * A backup is lines of JSON. The first is a `Header`. Then `["table", name]` comes before each table's rows, which
 * are objects, and `["end", sha256]` closes it with the hash of every byte before that line.
 * Any change to the tables or their columns needs a new VERSION, and a way to read the old ones.
 */
export const FORMAT = 'rostra-backup';
export const VERSION = 1;

export interface Header {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly createdAt: string;
  /** The activity log's sequence, which may be past its last row. */
  readonly lastActivityId: string;
}

export interface Table {
  readonly name: string;
  /** PostgreSQL's type, by the column's name. */
  readonly columns: ReadonlyMap<string, string>;
  /** An order in which its rows can be inserted, where not any will do. */
  readonly order: string | undefined;
}

/** The number of rows, by table. */
export type RowCounts = Record<string, number>;

/** Each comes after those that it refers to. */
const ORDERS: Readonly<Record<EntityName, string | undefined>> = {
  Roleable: 'cardinality(path)',
  Assignable: undefined,
  Member: undefined,
  Permission: undefined,
  Role: undefined,
  RosterEntry: undefined,
  DirectGrant: undefined,
  ApiKey: undefined,
  Activity: undefined,
};

/** It has no entity. Without it, the copies that a rename keeps under two names would drift apart. */
const RENAME: Table = {
  name: 'rename',
  columns: new Map(['kind', 'old_name', 'new_name'].map((name) => [name, 'text'])),
  order: undefined,
};

export const ACTIVITY_SEQUENCE = `pg_get_serial_sequence('rostra.activity', 'id')::regclass`;

export function listBackupTables({ orm }: Database): Table[] {
  const entities = Object.entries(ORDERS).map(([entity, order]) => {
    const { tableName, props } = orm.getMetadata().get(entity);
    const columns = props.map(({ fieldNames, columnTypes, autoincrement }): [string, string] => [
      assertDefined(fieldNames[0]),
      autoincrement ? 'bigint' : assertDefined(columnTypes[0]),
    ]);
    return { name: tableName, columns: new Map(columns), order };
  });
  return [...entities, RENAME];
}

export function columnList({ columns }: Table): string {
  return [...columns.keys()].map((name) => `"${name}"`).join(', ');
}
