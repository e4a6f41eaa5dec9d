import { only, unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Connection, RosterEntry } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import { toConnection, type ParsedPage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { decodeEntry } from '../store/queries/held-rows.js';
import type { PageRows } from '../store/queries/page.js';
import { listEntries, listEntriesOfEach, type ListedEntry } from '../store/queries/roster.js';
import { authorizeAssignmentList } from './assignments.js';

/** `roster`. */
export async function listRoster(
  caller: Caller,
  input: Parsed<'roster'>,
  page: ParsedPage,
): Promise<Connection<RosterEntry>> {
  const [ctx, filter] = await authorizeAssignmentList(caller, input);
  // A name matches the roles of that name in every scope. With `roleKeys: hashed`, the input may be a `Role.key`
  // instead. That means one role, so the query gets that role's id.
  const meant =
    input.role == null ? undefined : ctx.scope(input.on ?? input.within ?? GLOBAL).role(input.role);
  const role = meant && meant.name !== input.role ? meant.id : input.role;
  const policyRoles = [...ctx.policy.roles.keys()];
  const pageRows = await listEntries(ctx.sql, { ...filter, role, policyRoles }, page);
  return only(await toEntryConnections(ctx, page, [pageRows]));
}

/** `Roleable.roster`. The calls of one tick share one statement. */
export async function listRosterOn(
  caller: Caller,
  on: string,
  page: ParsedPage,
): Promise<Connection<RosterEntry>> {
  (await OperationContext.open(caller, { scopes: [on] })).require('authz:roster:read', on);
  return caller.batched(`roster ${JSON.stringify(page)}`, on, async (scopes) => {
    const ctx = await OperationContext.open(caller);
    const filter = { now: ctx.now, policyRoles: [...ctx.policy.roles.keys()] };
    return toEntryConnections(ctx, page, await listEntriesOfEach(ctx.sql, scopes, filter, page));
  });
}

async function toEntryConnections(
  ctx: OperationContext,
  page: ParsedPage,
  lists: PageRows<ListedEntry>[],
): Promise<Connection<RosterEntry>[]> {
  const rows = lists.flatMap((list) => list.rows);
  const getRoleOwner = (row: ListedEntry): string => row.role_owner ?? GLOBAL;
  await ctx.loadListed(unique(rows.map(getRoleOwner)), () =>
    rows.every((row) => ctx.scope(getRoleOwner(row)).roleById(row.role)),
  );
  const presenter = new Presenter(ctx);
  const toNode = (row: ListedEntry): RosterEntry | undefined => {
    const owner = ctx.scope(getRoleOwner(row));
    const role = owner.roleById(row.role);
    return role && presenter.entry(decodeEntry(row), role, owner, row.attributes);
  };
  return lists.map((list) =>
    toConnection(page, list, (row) => [row.scope, row.assignable, row.role], toNode),
  );
}
