import type { ConditionInputs } from '../engine/conditions.js';
import { compareText } from '../model/refs.js';
import type { Connection, Roleable } from '../model/results.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import { listRoleables, type TreeRow } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { parsePage } from '../runtime/paging.js';
import { findReach, type Reach } from './reach.js';
import { roleableConnection } from '../operations/roleables.js';
import { OperationContext } from '../runtime/operation-context.js';

const FIRST_BATCH = 2000;
const LARGEST_BATCH = 50_000;

export async function roleablesFor(
  caller: Caller,
  input: unknown,
  page?: unknown,
  given: Pick<ConditionInputs, 'claims'> = {},
): Promise<Connection<Roleable>> {
  const { subject, type, within, ...question } = read(caller, 'roleablesFor', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const ctx = await OperationContext.open(caller, { scopes: [within], holders: [subject] });
  const closed = await ctx.authorizeSubtree('authz:decisions:read', within, subject);
  const reach = await findReach(ctx, {
    ...question,
    ...given,
    principal: caller.principalFor(subject),
    type,
    within,
  });
  const filter = { region: reach.region, outside: closed.map(({ ref }) => ref), type };
  const pageRows = reach.exact
    ? await listRoleables(ctx.sql, filter, pageRequest)
    : await sift(ctx, reach, filter, pageRequest);
  return roleableConnection(ctx, pageRequest, pageRows);
}

/** Where conditions read attributes, SQL gives the candidates and the engine keeps those that pass. */
async function sift(
  { sql }: OperationContext,
  reach: Reach,
  filter: Parameters<typeof listRoleables>[1],
  pageRequest: PageRequest,
): Promise<PageRows<TreeRow>> {
  const rows: TreeRow[] = [];
  let total = 0;
  let after = pageRequest.count ? undefined : pageRequest.after;
  for (let first = FIRST_BATCH; ; first = Math.min(first * 8, LARGEST_BATCH)) {
    const batch = (
      await listRoleables(sql, { ...filter, withAttributes: true }, { first, after, count: false })
    ).rows;
    for (const row of batch) {
      if (!reach.allows(row.path, row.attributes)) continue;
      total++;
      if (rows.length <= pageRequest.first && compareText(row.ref, pageRequest.after?.[0] ?? '') > 0)
        rows.push(row);
      if (rows.length > pageRequest.first && !pageRequest.count) return { rows, total };
    }
    const last = batch[first];
    if (last === undefined) return { rows, total };
    after = [last.ref];
  }
}
