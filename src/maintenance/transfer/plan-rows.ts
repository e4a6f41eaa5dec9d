import type { DefinedRole } from '../../engine/defined-role.js';
import type { Scope } from '../../engine/scope.js';
import { getOrAdd, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { Items } from '../../runtime/input/read.js';
import { requireAssignableRole, requireRole } from '../../runtime/look-up.js';
import type { Draft } from '../../write/draft.js';
import type { Problems } from './problems.js';
import {
  dedupeByRole,
  hiddenRoleName,
  findRoleIgnoringCase,
  type ImportCounts,
  type RosterRow,
} from './rows.js';

/** All the rows of one assignable on one scope. */
export type Pair = readonly [RosterRow, ...RosterRow[]];

export interface Tally {
  readonly counts: ImportCounts;
  readonly problems: Problems;
}

/** Plans what these rows change. The result gives the row for each item of the plan. */
export function planRows(
  draft: Draft,
  pairs: readonly Pair[],
  addMembers: boolean,
  tally: Tally,
): RosterRow[] {
  const meanings = new Map<Scope, Map<string, DefinedRole>>();
  const changes = pairs.flatMap((rows) => {
    const scope = storedScope(draft, rows, tally.problems);
    if (scope === undefined) return [];
    const known = getOrAdd(meanings, scope, () => new Map<string, DefinedRole>());
    const roleOf = (name: string) => getOrAdd(known, name, () => roleMeant(scope, name));
    return changesOf(draft, scope, dedupeByRole(rows, roleOf, tally.counts, tally.problems), tally);
  });

  draft.each(new Items(changes, true), ({ row: { assignable, expiresAt }, scope, role }) => {
    if (addMembers && lacksMembership(draft, assignable, scope)) {
      // No default role comes with it: the file says what each member holds.
      draft.setMember(assignable, assertDefined(scope.tenant), true);
      tally.counts.membersAdded++;
    }
    draft.assign(assignable, scope, role, expiresAt === null ? null : new Date(expiresAt));
  });
  for (const { before, after } of draft.plan.entries.values()) {
    if (!before) tally.counts.added++;
    else if (after) tally.counts.changed++;
    else tally.counts.replaced++;
  }
  return changes.map(({ row }) => row);
}

function storedScope(draft: Draft, rows: Pair, problems: Problems): Scope | undefined {
  try {
    return draft.requireStored(rows[0].on);
  } catch (error) {
    for (const { line, on } of rows) problems.add(line, 'on', on, error);
    return undefined;
  }
}

function roleMeant(scope: Scope, name: string): DefinedRole {
  return (
    scope.role(name) ??
    scope.allRoles.find((role) => !role.fromPolicy && hiddenRoleName(role) === name) ??
    findRoleIgnoringCase(scope.roles, name) ??
    requireRole(scope, name)
  );
}

/** What is held already is left alone and not judged again, so a repeat and an export always pass. */
function changesOf(
  draft: Draft,
  scope: Scope,
  wanted: ReadonlyMap<DefinedRole, RosterRow>,
  { counts, problems }: Tally,
): { row: RosterRow; scope: Scope; role: DefinedRole }[] {
  const all = [...wanted].map(([role, row]) => ({ row, scope, role }));
  const [first, ...others] = all;
  if (first === undefined) return [];
  const held = draft.entriesOn(first.row.assignable, scope);
  let changes = all.filter(
    ({ role, row }) =>
      !held.some((entry) => entry.role === role.id && (entry.expiresAt?.getTime() ?? null) === row.expiresAt),
  );

  if (scope.typeSpec?.assignment === 'replace') {
    const displaces = held.some(
      (entry) =>
        draft.isLive(entry) && scope.roleById(entry.role) && !all.some(({ role }) => role.id === entry.role),
    );
    if (displaces || changes.length > 0) {
      changes = [first];
      for (const { row } of others) {
        const cause = `Line ${first.row.line} gives ${row.assignable} the role ${quote(first.role.name)} on ${row.on}, where an assignable has only one.`;
        problems.add(row.line, 'role', row.role, new RostraError('CONFLICT', cause));
      }
    }
  }
  counts.unchanged += all.length - changes.length;
  return changes.filter(({ row, role }) =>
    problems.attempt(row.line, 'role', row.role, () => assignable(scope, role)),
  );
}

function assignable(scope: Scope, role: DefinedRole): DefinedRole {
  if (scope.role(role.name) === role) return requireAssignableRole(scope, role.name);
  if (scope.role(role.key) === role) return requireAssignableRole(scope, role.key);
  throw new RostraError(
    'ROLE_NOT_ASSIGNABLE',
    `An outer role hides ${quote(role.name)} of ${role.owner}, so it cannot be given anew. Rename one of the two.`,
  );
}

/** A group's members would all join with it, so it is never added. */
function lacksMembership(draft: Draft, assignable: string, scope: Scope): boolean {
  if (scope.tenant === null || draft.policy.isGroup(assignable)) return false;
  return ![...draft.getTenants(assignable)].some((tenant) => scope.isWithin(tenant));
}
