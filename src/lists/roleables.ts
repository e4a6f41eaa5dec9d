/* What the lists of roleables share. */
import type { Connection, Roleable } from '../model/results.js';
import type { OperationContext } from '../runtime/operation-context.js';
import { toConnection, type ParsedPage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import type { Sql } from '../store/db/sql.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import { listRoleables, type TreeFilter, type TreeRow } from '../store/queries/tree.js';

/**
 * Reads matching roleables in batches, in order, for a list that the engine must filter. Each batch is eight times
 * the size of the one before, so a page that fills early stays cheap, and a long scan takes few statements.
 */
export async function* scanRoleables(
  sql: Sql,
  filter: TreeFilter,
  page: PageRequest,
  sizes: { readonly first: number; readonly max: number },
): AsyncGenerator<TreeRow[], void> {
  // A count must see every match, so it starts from the top even on a later page.
  let after = page.count ? undefined : page.after;
  for (let first = sizes.first; ; first = Math.min(Math.max(first, 1) * 8, sizes.max)) {
    const { rows } = await listRoleables(sql, filter, { first, after, count: false });
    yield rows;
    const last = rows[first];
    if (last === undefined) return;
    after = [last.ref];
  }
}

/** Loads the scopes of a page's rows, and builds its result. */
export async function toRoleableConnection(
  ctx: OperationContext,
  page: ParsedPage,
  pageRows: PageRows<TreeRow>,
): Promise<Connection<Roleable>> {
  const refs = pageRows.rows.slice(0, page.first).flatMap(({ path }) => path);
  await ctx.loadListed(refs, () => refs.every((ref) => ctx.scope(ref).record));
  const presenter = new Presenter(ctx);
  const toNode = ({ ref }: TreeRow): Roleable | undefined =>
    ctx.scope(ref).record ? presenter.roleable(ctx.scope(ref)) : undefined;
  return toConnection(page, pageRows, ({ ref }) => [ref], toNode);
}
