import { assertDefined } from '../../model/collections.js';
import type { Database } from '../db/database.js';
import type { EntityName } from '../tables/entities.js';
import { ENTITY_NAMES, listStoredColumns } from '../tables/entity-schemas.js';

/*
 * A backup is lines of JSON. The first is a `BackupHeader`. Then `["table", name]` comes before each table's rows, which
 * are objects, and `["end", sha256]` closes it with the hash of every byte before that line.
 * Any change to the tables or their columns needs a new VERSION, and a way to read the old ones.
 */
export const FORMAT = 'rostra-backup';
export const VERSION = 1;

export interface BackupHeader {
  readonly format: typeof FORMAT;
  readonly version: number;
  readonly createdAt: string;
  /** The last value of the activity log's sequence, which may be higher than the id of its last row. */
  readonly lastActivityId: string;
}

export interface Table {
  readonly name: string;
  /** PostgreSQL's type, by the column's name. */
  readonly columns: ReadonlyMap<string, string>;
  /** The `order by` expression for its rows, if they must be inserted in a certain order. */
  readonly order: string | undefined;
}

/** The number of rows, by table. */
export type RowCounts = Record<string, number>;

/** A roleable's row must be inserted after its parent's. The rows of the other tables can come in any order. */
const ROW_ORDER: Partial<Record<EntityName, string>> = { Roleable: 'cardinality(path)' };

export const ACTIVITY_SEQUENCE = `pg_get_serial_sequence('rostra.activity', 'id')::regclass`;

/** Lists the tables that a backup holds, each after those that it refers to. */
export function listBackupTables({ orm }: Database): Table[] {
  return ENTITY_NAMES.map((entity) => {
    const meta = orm.getMetadata().get(entity);
    const columns = listStoredColumns(meta).map(({ fieldNames, columnTypes }): [string, string] => [
      assertDefined(fieldNames[0]),
      assertDefined(columnTypes[0]),
    ]);
    return { name: meta.tableName, columns: new Map(columns), order: ROW_ORDER[entity] };
  });
}

export function columnList({ columns }: Table): string {
  return [...columns.keys()].map((name) => `"${name}"`).join(', ');
}
