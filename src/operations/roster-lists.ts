import { unique } from '../model/collections.js';
import { GLOBAL } from '../model/refs.js';
import type { Connection, RosterEntry } from '../model/results.js';
import { decodeEntry } from '../store/queries/held-rows.js';
import type { Slice, Sliced } from '../store/queries/page.js';
import { listEntries, listEntriesOfEach, type ListedEntry } from '../store/queries/roster.js';
import type { Caller } from '../runtime/caller.js';
import { openHoldings } from '../lists/assignment-list.js';
import { read } from '../runtime/input/read.js';
import { connectionOf, sliceOf } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { Workspace } from '../runtime/operation-context.js';

export async function roster(
  caller: Caller,
  input: unknown,
  page?: unknown,
): Promise<Connection<RosterEntry>> {
  const asked = read(caller, 'roster', input);
  const slice = sliceOf(caller, 'entry', page);
  const [workspace, filter] = await openHoldings(caller, asked);
  const keyed =
    asked.role == null ? undefined : workspace.scope(asked.on ?? asked.within ?? GLOBAL).role(asked.role);
  const role = keyed && keyed.name !== asked.role ? keyed.id : asked.role;
  const policyRoles = [...workspace.rulebook.roles.keys()];
  const [connection] = await connectionsOf(workspace, slice, [
    await listEntries(workspace.sql, { ...filter, role, policyRoles }, slice),
  ]);
  return connection as Connection<RosterEntry>;
}

/** `Roleable.roster`: the calls of one tick cost one statement together. */
export async function rosterOn(caller: Caller, on: string, page: unknown): Promise<Connection<RosterEntry>> {
  const slice = sliceOf(caller, 'entry', page);
  (await Workspace.open(caller, { scopes: [on] })).require('authz:roster:read', on);
  return caller.batched(`roster ${JSON.stringify(slice)}`, on, async (scopes) => {
    const workspace = await Workspace.open(caller);
    const filter = { now: workspace.now, policyRoles: [...workspace.rulebook.roles.keys()] };
    return connectionsOf(workspace, slice, await listEntriesOfEach(workspace.sql, scopes, filter, slice));
  });
}

async function connectionsOf(
  workspace: Workspace,
  slice: Slice,
  pages: Sliced<ListedEntry>[],
): Promise<Connection<RosterEntry>[]> {
  const rows = pages.flatMap((page) => page.rows);
  const ownerOf = (row: ListedEntry): string => row.role_owner ?? GLOBAL;
  await workspace.loadFound(unique(rows.map(ownerOf)), () =>
    rows.every((row) => workspace.scope(ownerOf(row)).roleById(row.role)),
  );
  const show = new Presenter(workspace);
  const nodeOf = (row: ListedEntry): RosterEntry | undefined => {
    const owner = workspace.scope(ownerOf(row));
    const role = owner.roleById(row.role);
    return role && show.entry(decodeEntry(row), role, owner, row.attributes);
  };
  return pages.map((page) =>
    connectionOf('entry', slice, page, (row) => [row.scope, row.assignable, row.role], nodeOf),
  );
}
