import type { ConditionInputs } from '../engine/conditions.js';
import { compareText } from '../model/refs.js';
import type { Connection, Roleable } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import type { ParsedPage } from '../runtime/paging.js';
import type { Sql } from '../store/db/sql.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import { listRoleables, type TreeFilter, type TreeRow } from '../store/queries/tree.js';
import { Reach } from './reach.js';
import { scanRoleables, toRoleableConnection } from './roleables.js';

const BATCH_SIZES = { first: 2000, max: 50_000 };

/** `roleablesFor`. AuthZEN's search passes the `claims` that the operation has no field for. */
export async function listRoleablesFor(
  caller: Caller,
  { subject, permission, type, within, context }: Parsed<'roleablesFor'>,
  page: ParsedPage,
  { claims }: Pick<ConditionInputs, 'claims'> = {},
): Promise<Connection<Roleable>> {
  const ctx = await OperationContext.open(caller, { scopes: [within], holders: [subject] });
  const excluded = await ctx.authorizeSubtree('authz:decisions:read', within, subject);
  const principal = caller.principalFor(subject);
  const reach = await Reach.load(ctx, { principal, permission, type, within, claims, context });
  const filter = { region: reach.region('yes', 'depends'), outside: excluded.map(({ ref }) => ref), type };
  const pageRows =
    reach.conditionalAnchors.length === 0
      ? await listRoleables(ctx.sql, filter, page)
      : await filterByConditions(ctx.sql, reach, filter, page);
  return toRoleableConnection(ctx, page, pageRows);
}

/** Where conditions read attributes, SQL finds the candidates, and the engine keeps those that pass. */
async function filterByConditions(
  sql: Sql,
  reach: Reach,
  filter: TreeFilter,
  page: PageRequest,
): Promise<PageRows<TreeRow>> {
  const rows: TreeRow[] = [];
  let total = 0;
  for await (const batch of scanRoleables(sql, { ...filter, withAttributes: true }, page, BATCH_SIZES)) {
    for (const row of batch) {
      if (!reach.allows(row.path, row.attributes)) continue;
      total++;
      if (rows.length <= page.first && compareText(row.ref, page.after?.[0] ?? '') > 0) rows.push(row);
      if (rows.length > page.first && !page.count) return { rows, total };
    }
  }
  return { rows, total };
}
