import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import type { AbstractSqlConnection } from '@mikro-orm/knex';
import type { JsonObject } from '../../model/json.js';
import { GLOBAL } from '../../model/refs.js';
import type { Runtime } from '../../runtime/runtime.js';
import { formatArray } from '../../store/db/sql.js';
import type { HostTransaction } from '../../store/store.js';
import { canHoldId, quoteIdentifier, type IdColumn } from './column.js';
import type { Mappings, TypedMapping } from './mapping.js';

export type Transaction = HostTransaction | undefined;

/**
 * Where one of the host's rows sits in the tree, with its data. Its id and parent are not yet validated or
 * canonical.
 */
export interface RowPosition {
  readonly id: string;
  readonly parent: string;
  readonly attributes: JsonObject;
  readonly slug: string | null;
  readonly name: string | null;
}

/** Runs plain SQL on the host's database. No tenancy applies, so its statements see every tenant's rows. */
export class HostDatabase {
  constructor(
    readonly connection: AbstractSqlConnection,
    readonly mappings: Mappings,
    readonly runtime: Runtime,
    /** Whether Rostra's tables are in this database, where the host's connections may write them. */
    readonly shared: boolean,
    /** The names of Rostra's own entities in the host's ORM. It is empty without the `roster` option. */
    private readonly rosterEntities: ReadonlySet<string>,
  ) {}

  isRosterEntity(meta: EntityMetadata | undefined): boolean {
    return meta !== undefined && this.rosterEntities.has(meta.className);
  }

  query<Result>(text: string, values: unknown[], transaction: Transaction): Promise<Result[]> {
    return this.connection.execute(text, values, 'all', transaction) as Promise<Result[]>;
  }

  /** Reads the position of each row that has one of these ids. An id without a row is left out. */
  readPositions(
    { table, id, node }: TypedMapping,
    ids: readonly string[],
    transaction: Transaction,
  ): Promise<RowPosition[]> {
    const column = (property?: EntityProperty): string =>
      property ? quoteIdentifier(property.fieldNames[0] ?? '') : 'null';
    const parents = node.parents.map(({ type, name }) => `'${type}:' || ${quoteIdentifier(name)}::text`);
    const attributes = node.attributes.map(
      (property) => ` || jsonb_build_object(?::text, ${column(property)})`,
    );
    const [among, value] = matchIds(id, ids);
    return this.query(
      `select ${quoteIdentifier(id.name)}::text as id, coalesce(${[...parents, `'${GLOBAL}'`].join(', ')}) as parent,
        '{}'::jsonb${attributes.join('')} as attributes, ${column(node.slug)}::text as slug, ${column(node.name)}::text as name
      from ${table} where ${among}`,
      [...node.attributes.map(({ name }) => name), value],
      transaction,
    );
  }
}

/** Returns the SQL condition that a column has one of these ids, and the value for its one placeholder. */
export function matchIds(column: IdColumn, ids: readonly string[]): [condition: string, value: string] {
  return [
    `${quoteIdentifier(column.name)} = any(?::${column.kind}[])`,
    formatArray(ids.filter((id) => canHoldId(column, id))),
  ];
}
