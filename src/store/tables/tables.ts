import type { EntityProperty, MetadataStorage } from '@mikro-orm/core';
import { getOrAdd, assertDefined } from '../../model/collections.js';
import type { EntityName, EntityRow } from './entities.js';
import { listStoredColumns } from './entity-schemas.js';
import { selectRows, type AnyRow } from './select-rows.js';
import { LONG, Parameters, type Sql } from '../db/sql.js';

/** Rows to write. A row to delete needs only its key. */
export interface RowChanges {
  readonly inserts: { [Name in EntityName]?: EntityRow<Name>[] };
  readonly upserts: { [Name in EntityName]?: EntityRow<Name>[] };
  readonly deletes: { [Name in EntityName]?: Partial<EntityRow<Name>>[] };
}

interface Table {
  readonly name: string;
  readonly keys: readonly EntityProperty[];
  /** The columns that Rostra writes. Those that the database fills in are left out. */
  readonly columns: readonly EntityProperty[];
}

type Select = (columns: readonly EntityProperty[]) => string;

/** Builds set-based statements from the entities: a call costs one statement, however many rows it writes. */
export class Tables {
  readonly #tables = new Map<EntityName, Table>();

  constructor(private readonly metadata: MetadataStorage) {}

  get(entity: EntityName): Table {
    return getOrAdd(this.#tables, entity, () => {
      const meta = this.metadata.get(entity);
      const columns = listStoredColumns(meta).filter((property) => !property.autoincrement);
      return { name: `rostra.${meta.tableName}`, keys: meta.getPrimaryProps(), columns };
    });
  }

  /**
   * Writes all the changes in one statement. It returns the id of the first activity row, or null if there is
   * none.
   */
  async write(sql: Sql, changes: RowChanges): Promise<string | null> {
    const parameters = new Parameters();
    const steps: string[] = [];
    let activity: string | undefined;
    for (const kind of ['deletes', 'inserts', 'upserts'] as const) {
      for (const [entity, rows] of Object.entries(changes[kind]) as [EntityName, AnyRow[]][]) {
        if (rows.length === 0) continue;
        const step = `step${steps.length}`;
        const statement = this[kind](this.get(entity), (columns) => selectRows(rows, columns, parameters));
        if (entity === 'Activity') activity = step;
        steps.push(`${step} as (${statement}${entity === 'Activity' ? ' returning id' : ''})`);
      }
    }
    if (steps.length === 0) return null;
    const id = activity ? `(select min(id)::text from ${activity})` : 'null';
    const [row] = await sql.query<{ id: string | null }>(
      `with ${steps.join(', ')} select ${id} as id`,
      parameters.values,
      LONG,
    );
    return assertDefined(row).id;
  }

  private deletes({ name, keys }: Table, select: Select): string {
    const same = keys.map((key) => `t.${quoteColumn(key)} = r."${key.name}"`).join(' and ');
    return `delete from ${name} t using (${select(keys)}) r where ${same}`;
  }

  private inserts({ name, columns }: Table, select: Select): string {
    return `insert into ${name} (${columns.map(quoteColumn).join(', ')}) ${select(columns)}`;
  }

  private upserts(table: Table, select: Select): string {
    const sets = table.columns
      .filter((column) => !column.primary)
      .map((column) => `${quoteColumn(column)} = excluded.${quoteColumn(column)}`);
    const action = sets.length > 0 ? `update set ${sets.join(', ')}` : 'nothing';
    return `${this.inserts(table, select)} on conflict (${table.keys.map(quoteColumn).join(', ')}) do ${action}`;
  }
}

function quoteColumn(property: EntityProperty): string {
  return `"${property.fieldNames[0]}"`;
}
