import { Scope } from '../../engine/scope.js';
import { findTenancyViolation } from '../../engine/tenancy.js';
import { assertDefined } from '../../model/collections.js';
import { RostraError, listSome, quote } from '../../model/errors.js';
import { requireWithin } from '../../model/limits.js';
import { TENANT } from '../../model/refs.js';
import { findHeld } from '../../store/queries/held-rows.js';
import { findSubtree } from '../../store/queries/tree.js';
import { isInCatalogue } from '../../runtime/look-up.js';
import type { Draft } from '../draft.js';

/**
 * Returns the descendants of a moved roleable as they will be after the move. `top` is the roleable under its
 * new parent. Throws `CONFLICT` if the move would leave an entry, grant or role that could not be created
 * there.
 */
export async function moveDescendants(draft: Draft, top: Scope): Promise<Scope[]> {
  const refs = await findSubtree(draft.sql, top.ref);
  await draft.load({ scopes: refs });
  const moved = new Map([[top.ref, top]]);
  for (const { ref, type, parent, record } of refs
    .map((each) => draft.scope(each))
    .sort((a, b) => a.chain.length - b.chain.length)) {
    if (ref === top.ref) continue;
    if (type === TENANT) draft.require('authz:tenants:write', ref);
    const above = assertDefined(moved.get(assertDefined(parent).ref));
    moved.set(
      ref,
      new Scope(draft.policy, ref, above, {
        ...assertDefined(record),
        path: [...assertDefined(above.record).path, ref],
      }),
    );
  }
  for (const { ref, chain } of moved.values()) {
    requireWithin(draft.caller.runtime.limits, 'treeDepth', chain.length - 1, `The depth of ${ref}`);
  }

  const invalid = [...(await findInvalidAssignments(draft, top, moved)), ...findInvalidRoles(draft, moved)];
  if (invalid.length > 0) {
    const message = `${top.ref} cannot move under ${top.parent?.ref}, where these could not be made: ${listSome(invalid, 10)}. Remove them first.`;
    throw new RostraError('CONFLICT', message);
  }
  moved.delete(top.ref);
  return [...moved.values()];
}

/**
 * Describes each entry and grant that would lose its role or permission, or break tenancy, after the move.
 */
async function findInvalidAssignments(
  draft: Draft,
  top: Scope,
  moved: ReadonlyMap<string, Scope>,
): Promise<string[]> {
  const { policy, sql } = draft;
  const kinds = ['entries', 'grants'] as const;
  const inside = await findHeld(sql, { kinds, within: top.ref });
  // A group counts as a member of its own tenant, so a move also affects what it holds outside the subtree.
  const heldByGroups = await findHeld(sql, {
    kinds,
    outside: top.ref,
    assignables: [...moved.keys()].filter((ref) => policy.isGroup(ref)),
  });
  const rows = [...inside.entries, ...inside.grants, ...heldByGroups.entries, ...heldByGroups.grants].filter(
    (row) => draft.isLive(row),
  );
  await draft.load({
    scopes: rows.flatMap(({ scope, assignable }) =>
      policy.isGroup(assignable) ? [scope, assignable] : scope,
    ),
  });
  await draft.loadPairs(rows.map(({ assignable }) => [assignable, top.ref]));
  const getScopeAfter = (ref: string): Scope => moved.get(ref) ?? draft.scope(ref);

  return rows.flatMap((row) => {
    const { assignable } = row;
    const [before, after] = [draft.scope(row.scope), getScopeAfter(row.scope)];
    const violatesTenancy = (getScope: (ref: string) => Scope): boolean => {
      const group = policy.isGroup(assignable) ? getScope(assignable) : undefined;
      return (
        findTenancyViolation(assignable, draft.getTenants(assignable), getScope(row.scope), group) !==
        undefined
      );
    };
    const losesDefinition =
      'role' in row
        ? before.roleById(row.role) && !after.roleById(row.role)
        : changesMeaning(row.permission, before, after);
    // A row that already breaks tenancy does not block a move within its tenant.
    const isViolationNew =
      before.tenant?.ref !== after.tenant?.ref || !violatesTenancy((ref) => draft.scope(ref));
    if (!losesDefinition && !(isViolationNew && violatesTenancy(getScopeAfter))) return [];
    const what =
      'role' in row
        ? `the role ${quote(before.roleById(row.role)?.name ?? row.role)}`
        : `the grant of ${quote(row.permission)}`;
    return draft.hasPermission('authz:roster:read', row.scope) || moved.has(row.scope)
      ? `${what} of ${assignable} on ${row.scope}`
      : `what ${assignable} holds elsewhere`;
  });
}

/** Describes each moved role that refers to a role or permission which the move takes away or changes. */
function findInvalidRoles(draft: Draft, moved: ReadonlyMap<string, Scope>): string[] {
  return [...moved.values()].flatMap((after) => {
    const before = draft.scope(after.ref);
    return [...assertDefined(after.record).roles.values()]
      .filter(
        ({ spec }) =>
          spec.includes.some((id) => before.roleById(id) && !after.roleById(id)) ||
          [...spec.allow, ...spec.forbid].some(({ permission }) => changesMeaning(permission, before, after)),
      )
      .map(({ name }) => `the role ${quote(name)} of ${after.ref}`);
  });
}

/**
 * Returns whether the move takes a pattern out of the catalogue, or makes it stand for other permissions. A
 * name can be a CRUD name under one parent and a single permission under the other, and a deny of it would
 * then miss.
 */
function changesMeaning(pattern: string, before: Scope, after: Scope): boolean {
  const meaning = ({ catalogue }: Scope): string =>
    String(catalogue.expand(pattern)?.map(({ name }) => name));
  return (
    isInCatalogue(before, pattern) && (!isInCatalogue(after, pattern) || meaning(before) !== meaning(after))
  );
}
