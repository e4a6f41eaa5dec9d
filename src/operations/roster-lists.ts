import { unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Connection, RosterEntry } from '../model/results.js';
import { decodeEntry } from '../store/queries/held-rows.js';
import type { PageRequest, PageRows } from '../store/queries/page.js';
import { listEntries, listEntriesOfEach, type ListedEntry } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { openAssignmentList } from '../lists/assignment-list.js';
import { read } from '../runtime/input/read.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { OperationContext } from '../runtime/operation-context.js';

export async function roster(
  caller: Caller,
  input: unknown,
  page?: unknown,
): Promise<Connection<RosterEntry>> {
  const asked = read(caller, 'roster', input);
  const pageRequest = parsePage(caller, 'entry', page);
  const [ctx, filter] = await openAssignmentList(caller, asked);
  const keyed =
    asked.role == null ? undefined : ctx.scope(asked.on ?? asked.within ?? GLOBAL).role(asked.role);
  const role = keyed && keyed.name !== asked.role ? keyed.id : asked.role;
  const policyRoles = [...ctx.policy.roles.keys()];
  const [connection] = await connectionsOf(ctx, pageRequest, [
    await listEntries(ctx.sql, { ...filter, role, policyRoles }, pageRequest),
  ]);
  return connection as Connection<RosterEntry>;
}

/** `Roleable.roster`: the calls of one tick cost one statement together. */
export async function rosterOn(caller: Caller, on: string, page: unknown): Promise<Connection<RosterEntry>> {
  const pageRequest = parsePage(caller, 'entry', page);
  (await OperationContext.open(caller, { scopes: [on] })).require('authz:roster:read', on);
  return caller.batched(`roster ${JSON.stringify(pageRequest)}`, on, async (scopes) => {
    const ctx = await OperationContext.open(caller);
    const filter = { now: ctx.now, policyRoles: [...ctx.policy.roles.keys()] };
    return connectionsOf(ctx, pageRequest, await listEntriesOfEach(ctx.sql, scopes, filter, pageRequest));
  });
}

async function connectionsOf(
  ctx: OperationContext,
  pageRequest: PageRequest,
  pages: PageRows<ListedEntry>[],
): Promise<Connection<RosterEntry>[]> {
  const rows = pages.flatMap((page) => page.rows);
  const ownerOf = (row: ListedEntry): string => row.role_owner ?? GLOBAL;
  await ctx.loadFound(unique(rows.map(ownerOf)), () =>
    rows.every((row) => ctx.scope(ownerOf(row)).roleById(row.role)),
  );
  const presenter = new Presenter(ctx);
  const nodeOf = (row: ListedEntry): RosterEntry | undefined => {
    const owner = ctx.scope(ownerOf(row));
    const role = owner.roleById(row.role);
    return role && presenter.entry(decodeEntry(row), role, owner, row.attributes);
  };
  return pages.map((page) =>
    toConnection('entry', pageRequest, page, (row) => [row.scope, row.assignable, row.role], nodeOf),
  );
}
