import type { Given } from '../engine/conditions.js';
import { compareText } from '../model/refs.js';
import type { Connection, Roleable } from '../model/results.js';
import type { Slice, Sliced } from '../store/queries/page.js';
import { listRoleables, type TreeRow } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { sliceOf } from '../runtime/paging.js';
import { reachOf, type Reach } from './reach.js';
import { roleableConnection } from '../operations/roleables.js';
import { Workspace } from '../runtime/operation-context.js';

const FIRST_BATCH = 2000;
const LARGEST_BATCH = 50_000;

export async function roleablesFor(
  caller: Caller,
  input: unknown,
  page?: unknown,
  given: Pick<Given, 'claims'> = {},
): Promise<Connection<Roleable>> {
  const { subject, type, within, ...question } = read(caller, 'roleablesFor', input);
  const slice = sliceOf(caller, 'ref', page);
  const workspace = await Workspace.open(caller, { scopes: [within], holders: [subject] });
  const closed = await workspace.closedBelow('authz:decisions:read', within, subject);
  const reach = await reachOf(workspace, {
    ...question,
    ...given,
    principal: caller.principalFor(subject),
    type,
    within,
  });
  const filter = { layers: reach.layers, outside: closed.map(({ ref }) => ref), type };
  const sliced = reach.exact
    ? await listRoleables(workspace.sql, filter, slice)
    : await sift(workspace, reach, filter, slice);
  return roleableConnection(workspace, slice, sliced);
}

/** Where conditions read attributes, SQL gives the candidates and the engine keeps those that pass. */
async function sift(
  { sql }: Workspace,
  reach: Reach,
  filter: Parameters<typeof listRoleables>[1],
  slice: Slice,
): Promise<Sliced<TreeRow>> {
  const rows: TreeRow[] = [];
  let total = 0;
  let after = slice.count ? undefined : slice.after;
  for (let first = FIRST_BATCH; ; first = Math.min(first * 8, LARGEST_BATCH)) {
    const batch = (
      await listRoleables(sql, { ...filter, withAttributes: true }, { first, after, count: false })
    ).rows;
    for (const row of batch) {
      if (!reach.allows(row.path, row.attributes)) continue;
      total++;
      if (rows.length <= slice.first && compareText(row.ref, slice.after?.[0] ?? '') > 0) rows.push(row);
      if (rows.length > slice.first && !slice.count) return { rows, total };
    }
    const last = batch[first];
    if (last === undefined) return { rows, total };
    after = [last.ref];
  }
}
