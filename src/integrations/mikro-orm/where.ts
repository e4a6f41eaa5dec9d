import { raw } from '@mikro-orm/core';
import { RostraError } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { liesInRegion, roleablesWithin, type TreeRegion } from '../../store/queries/subtree.js';
import { LONG, Parameters, formatArray, isOfType, type Sql } from '../../store/db/sql.js';
import { quoteIdentifier, refSql, type Row } from './column.js';
import type { HostDatabase } from './host-database.js';
import type { RefColumn, TypedMapping } from './mapping.js';

/** The most refs of one type that are copied into a query, when the database is not shared. */
const MAX_REFS = 200_000;

/**
 * Builds the condition that a row lies in a region of the tree. It finds a row's position exactly as a check
 * does.
 */
export class RowFilter {
  readonly #parameters = new Parameters();
  readonly #joins: string[] = [];
  /** Whether the region includes a ref that is not stored, and so sits directly under `global`. */
  readonly #allowedUnderGlobal: boolean;

  constructor(
    private readonly host: HostDatabase,
    private readonly sql: Sql,
    private readonly region: TreeRegion,
  ) {
    this.#allowedUnderGlobal = region[0]?.includes(GLOBAL) ?? false;
  }

  async where(mapping: TypedMapping): Promise<Row> {
    const { id, table, node } = mapping;
    if (this.region.length === 0) return { [id.property.name]: { $in: [] } };
    const allowedSql = await this.#allowedSql(
      'h',
      node.self,
      node.stored ? undefined : () => this.#allowedByParentSql('h', mapping),
    );
    const values: string[] = [];
    const select =
      `(select h.${quoteIdentifier(id.name)} from ${table} h ${this.#joins.join(' ')} where ${allowedSql})`.replace(
        /\$(\d+)(?=::text\[\])/g,
        (_, number: string) => (
          values.push(formatArray(this.#parameters.values[Number(number) - 1] as string[])),
          '?'
        ),
      );
    // As a value rather than a key, a raw fragment can be used any number of times, under any alias.
    return { [id.property.name]: { $in: raw(select, values) } };
  }

  /**
   * Returns SQL for whether the ref in a column is in the region. A stored ref goes by its path, and any other
   * by `unstored`.
   */
  async #allowedSql(alias: string, column: RefColumn, unstored?: () => Promise<string>): Promise<string> {
    const ref = refSql(alias, column, column.type, column.format);
    const cases = this.host.shared
      ? this.#casesByJoin(ref)
      : await this.#casesByRefList(ref, column.type, unstored !== undefined);
    return `case when ${ref} is null then false ${cases} else ${(await unstored?.()) ?? this.#allowedUnderGlobal} end`;
  }

  /** Returns SQL for whether a row of a type that is not stored is in the region. It is if its parent is. */
  async #allowedByParentSql(alias: string, { node }: TypedMapping): Promise<string> {
    let cases = '';
    for (const parent of node.parents) {
      const column = `${alias}.${quoteIdentifier(parent.name)}`;
      const above = this.host.mappings.findLocated(parent.type);
      const located =
        above &&
        (async (): Promise<string> => {
          const next = `h${this.#joins.length}`;
          const id = `${next}.${quoteIdentifier(above.id.name)}`;
          const cast = above.id.kind === parent.kind ? '' : '::text';
          this.#joins.push(`left join ${above.table} ${next} on ${id}${cast} = ${column}${cast}`);
          return `${id} is not null and ${await this.#allowedByParentSql(next, above)}`;
        });
      cases += ` when ${column} is not null then ${await this.#allowedSql(alias, parent, located)}`;
    }
    return cases ? `case${cases} else ${this.#allowedUnderGlobal} end` : String(this.#allowedUnderGlobal);
  }

  /** Returns the `when` clause for stored refs in a shared database, where Rostra's table can be joined. */
  #casesByJoin(ref: string): string {
    const alias = `r${this.#joins.length}`;
    const table = this.host.runtime.store.database.qualify('rostra.roleable');
    this.#joins.push(`left join ${table} ${alias} on ${alias}.ref = ${ref}`);
    const inside = liesInRegion(alias, this.region, this.#parameters);
    return `when ${alias}.ref is not null then ${inside}`;
  }

  /**
   * Returns the `when` clauses for stored refs when the database is not shared, by copying refs into the query.
   * It copies only those whose result differs from that of a ref that is not stored. For a located type that
   * result depends on the row, so it copies all.
   */
  async #casesByRefList(ref: string, type: string, located: boolean): Promise<string> {
    let cases = '';
    for (const allowed of located ? [true, false] : [!this.#allowedUnderGlobal]) {
      const parameters = new Parameters();
      const inside = liesInRegion('r', this.region, parameters);
      const from = roleablesWithin(allowed ? (this.region[0] ?? []) : [GLOBAL], parameters);
      const rows = await this.sql.query<{ ref: string }>(
        `select r.ref from ${from} r
        where ${isOfType('r.ref', parameters.text(type))} and ${allowed ? '' : 'not'} ${inside} limit ${MAX_REFS + 1}`,
        parameters.values,
        LONG,
      );
      if (rows.length > MAX_REFS) {
        const cause = `This list needs more than ${MAX_REFS} refs of ${type}.`;
        throw new RostraError(
          'LIMIT_EXCEEDED',
          `${cause} Keep Rostra's tables in the application's database.`,
        );
      }
      cases += ` when ${ref} = any(${this.#parameters.texts(rows.map((row) => row.ref))}) then ${allowed}`;
    }
    return cases;
  }
}
