import type { EntityProperty } from '@mikro-orm/core';
import type { AbstractSqlConnection } from '@mikro-orm/knex';
import type { JsonObject } from '../../model/json.js';
import { GLOBAL } from '../../model/refs.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { HostTransaction } from '../../store/store.js';
import { formatArray, canHoldId, quoteIdentifier, type IdColumn } from './column.js';
import type { Mappings, TypedMapping } from './mapping.js';

export type Transaction = HostTransaction | undefined;

/** One of the host's rows, as a node of the tree. Its refs are not yet checked or canonical. */
export interface RowPosition {
  readonly id: string;
  readonly parent: string;
  readonly attributes: JsonObject;
  readonly slug: string | null;
  readonly name: string | null;
}

/** The host's database. Its statements see every tenant's rows. */
export class HostDatabase {
  constructor(
    readonly connection: AbstractSqlConnection,
    readonly mappings: Mappings,
    readonly runtime: Runtime,
    readonly shared: boolean,
  ) {}

  query<Result>(text: string, values: unknown[], transaction: Transaction): Promise<Result[]> {
    return this.connection.execute(text, values, 'all', transaction) as Promise<Result[]>;
  }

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

/** The condition that a column has one of these ids, with the value for its one placeholder. */
export function matchIds(column: IdColumn, ids: readonly string[]): [condition: string, value: string] {
  return [
    `${quoteIdentifier(column.name)} = any(?::${column.kind}[])`,
    formatArray(ids.filter((id) => canHoldId(column, id))),
  ];
}
