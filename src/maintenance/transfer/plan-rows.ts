import type { DefinedRole } from '../../engine/defined-role.js';
import type { Scope } from '../../engine/scope.js';
import { getOrAdd, assertDefined } from '../../model/collections.js';
import { RostraError, quote } from '../../model/errors.js';
import { Items } from '../../runtime/input/items.js';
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
export type PairRows = readonly [RosterRow, ...RosterRow[]];

export interface ImportReport {
  readonly counts: ImportCounts;
  readonly problems: Problems;
}

/**
 * Adds these rows' changes to the plan. Returns the row of each item, so that a violation can name its line.
 */
export function planRows(
  draft: Draft,
  pairs: readonly PairRows[],
  addMembers: boolean,
  report: ImportReport,
): RosterRow[] {
  const rolesByScope = new Map<Scope, Map<string, DefinedRole>>();
  const changes = pairs.flatMap((rows) => {
    const scope = findStoredScope(draft, rows, report.problems);
    if (scope === undefined) return [];
    const known = getOrAdd(rolesByScope, scope, () => new Map<string, DefinedRole>());
    const resolveRole = (name: string) => getOrAdd(known, name, () => resolveRoleName(scope, name));
    return findChanges(draft, scope, dedupeByRole(rows, resolveRole, report.counts, report.problems), report);
  });

  draft.each(new Items(changes, true), ({ row: { assignable, expiresAt }, scope, role }) => {
    if (addMembers && lacksMembership(draft, assignable, scope)) {
      // The new member gets no default role, because the file says what each member holds.
      draft.setMember(assignable, assertDefined(scope.tenant), true);
      report.counts.membersAdded++;
    }
    draft.assign(assignable, scope, role, expiresAt === null ? null : new Date(expiresAt));
  });
  for (const { before, after } of draft.plan.entries.values()) {
    if (!before) report.counts.added++;
    else if (after) report.counts.changed++;
    else report.counts.replaced++;
  }
  return changes.map(({ row }) => row);
}

function findStoredScope(draft: Draft, rows: PairRows, problems: Problems): Scope | undefined {
  try {
    return draft.requireStored(rows[0].on);
  } catch (error) {
    for (const { line, on } of rows) problems.add(line, 'on', on, error);
    return undefined;
  }
}

function resolveRoleName(scope: Scope, name: string): DefinedRole {
  return (
    scope.role(name) ??
    scope.allRoles.find((role) => !role.fromPolicy && hiddenRoleName(role) === name) ??
    findRoleIgnoringCase(scope.roles, name) ??
    requireRole(scope, name)
  );
}

/**
 * Returns the wanted roles that need a change. An entry that is already stored is skipped and not checked
 * again, so repeating an import, or importing an export, always succeeds.
 */
function findChanges(
  draft: Draft,
  scope: Scope,
  wanted: ReadonlyMap<DefinedRole, RosterRow>,
  { counts, problems }: ImportReport,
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
    problems.attempt(row.line, 'role', row.role, () => requireCanBeAssigned(scope, role)),
  );
}

function requireCanBeAssigned(scope: Scope, role: DefinedRole): DefinedRole {
  if (scope.role(role.name) === role) return requireAssignableRole(scope, role.name);
  if (scope.role(role.key) === role) return requireAssignableRole(scope, role.key);
  throw new RostraError(
    'ROLE_NOT_ASSIGNABLE',
    `An outer role hides ${quote(role.name)} of ${role.owner}, so it cannot be given anew. Rename one of the two.`,
  );
}

/**
 * Returns whether to add the assignable to the scope's tenant. A group is never added: all its members would
 * join.
 */
function lacksMembership(draft: Draft, assignable: string, scope: Scope): boolean {
  if (scope.tenant === null || draft.policy.isGroup(assignable)) return false;
  return ![...draft.getTenants(assignable)].some((tenant) => scope.isWithin(tenant));
}
