import type { DefinedRole } from '../../engine/defined-role.js';
import type { Scope } from '../../engine/scope.js';
import { assertDefined, getOrAdd, unique } from '../../model/collections.js';
import { RostraError, listSome, quote } from '../../model/errors.js';
import { foldName } from '../../model/names.js';
import { GLOBAL, typeOf } from '../../model/refs.js';
import type { Removal, Role } from '../../model/results.js';
import { didYouMean } from '../../model/suggest.js';
import type { Caller } from '../../runtime/caller.js';
import type { Items } from '../../runtime/input/items.js';
import type { Parsed } from '../../runtime/input/schemas.js';
import { requireRole } from '../../runtime/look-up.js';
import { findHeld } from '../../store/queries/held-rows.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';
import { blankRole, checkIncludes, nameTaken, newRoleId, withParts, type RoleParts } from './role-specs.js';

const ROLES_WRITE = 'authz:roles:write';

export function createRoles(
  caller: Caller,
  action: string,
  items: Items<Parsed<'createRole'>>,
): Promise<Role[]> {
  const { limits, policy } = caller.runtime;
  const on = unique(items.all.map(({ owner }) => owner));
  return write(caller, { action, on, everything: on.includes(GLOBAL) }, (draft) => {
    items.forEach(({ owner }) => draft.require(ROLES_WRITE, owner));
    /** For each scope, its roles by folded name. It includes those of earlier items. */
    const owned = new Map<string, Map<string, DefinedRole>>();
    const ownedBy = ({ ref, record }: Scope): Map<string, DefinedRole> =>
      getOrAdd(
        owned,
        ref,
        () => new Map([...(record?.roles.values() ?? [])].map((role) => [foldName(role.name), role])),
      );
    const policyRoles = new Map([...policy.roles.values()].map((role) => [foldName(role.name), role]));
    const findVisible = (scope: Scope, name: string): DefinedRole | undefined =>
      [policyRoles, ...scope.chain.map(ownedBy).reverse()]
        .map((roles) => roles.get(foldName(name)))
        .find(Boolean);

    const created = draft.each(items, ({ name, owner, ...parts }) => {
      const scope = draft.requireStored(owner);
      const taken = findVisible(scope, name);
      if (taken) throw nameTaken(name, taken.name, scope);
      const getId = (included: string): string => {
        if (included === name)
          throw new RostraError('CONFLICT', `The role ${quote(name)} cannot include itself.`);
        const earlier = findVisible(scope, included);
        return (earlier?.name === included ? earlier : requireRole(scope, included)).id;
      };
      const role = policy.defineRole(
        newRoleId(),
        owner,
        withParts(blankRole(name), parts, scope, limits, getId),
      );
      ownedBy(scope).set(foldName(name), role);
      return role;
    });
    // The new roles may include each other, so the draft must see all of them before any is checked.
    for (const ref of on) {
      const scope = draft.scope(ref);
      draft.stage({
        ...assertDefined(scope.record),
        roles: new Map([...ownedBy(scope).values()].map((role) => [role.id, role])),
      });
    }
    let next = 0;
    draft.each(items, ({ owner }) => {
      const [scope, after] = [draft.scope(owner), assertDefined(created[next++])];
      checkIncludes(after, scope, limits);
      draft.plan.roles.push({ scope, before: undefined, after, item: draft.item });
    });
    return () => created.map((role) => draft.presenter.role(role, draft.scope(role.owner)));
  });
}

/** Starts a write to one stored role: authorizes the caller, and finds the role. */
function writeRole<Result>(
  caller: Caller,
  action: string,
  { name, owner }: Parsed<'deleteRole'>,
  fill: (draft: Draft, role: DefinedRole, scope: Scope) => Promise<() => Result>,
): Promise<Result> {
  return write(caller, { action, on: [owner], everything: owner === GLOBAL }, (draft) => {
    draft.require(ROLES_WRITE, owner);
    const scope = draft.requireStored(owner);
    const role = scope.ownRole(name);
    if (role) return fill(draft, role, scope);
    const outer = scope.role(name);
    if (outer?.fromPolicy && owner === GLOBAL) {
      throw new RostraError(
        'FORBIDDEN',
        `The role ${quote(name)} comes from the policy, so it is changed there.`,
      );
    }
    const hint = outer
      ? ` That role belongs to ${outer.fromPolicy ? 'the policy' : outer.owner}.`
      : didYouMean(
          name,
          [...assertDefined(scope.record).roles.values()].map((each) => each.name),
        );
    throw new RostraError('NOT_FOUND', `${owner} owns no role ${quote(name)}.${hint}`);
  });
}

/** Replaces the parts of a stored role that `getParts` returns. */
export function editRole(
  caller: Caller,
  action: string,
  input: Parsed<'deleteRole'>,
  getParts: (role: DefinedRole, scope: Scope) => RoleParts & { newName?: string | null | undefined },
): Promise<Role> {
  const { limits, policy } = caller.runtime;
  return writeRole(caller, action, input, async (draft, before, scope) => {
    const { newName, ...parts } = getParts(before, scope);
    const name = newName ?? before.name;
    const taken =
      name !== before.name &&
      scope.allRoles.find((role) => role !== before && foldName(role.name) === foldName(name));
    if (taken) throw nameTaken(name, taken.name, scope);
    const spec = withParts(
      { ...before.spec, name },
      parts,
      scope,
      limits,
      (included) => requireRole(scope, included).id,
    );
    const after = policy.defineRole(before.id, before.owner, spec);
    checkIncludes(after, scope, limits);
    if (parts.types || after.suspends !== before.suspends) await replanEntries(draft, before, after);
    draft.plan.roles.push({ scope, before, after });
    return () => draft.presenter.role(after, scope);
  });
}

/**
 * When a role's `types` or `suspends` change, its entries must still be valid. A change of `suspends` puts them into
 * the plan, so that the pipeline's rules see who is suspended or released by it.
 */
async function replanEntries(draft: Draft, roleBefore: DefinedRole, roleAfter: DefinedRole): Promise<void> {
  const { entries } = await findHeld(draft.sql, { kinds: ['entries'], storedRoles: [roleBefore.id] });
  const live = entries.filter((row) => draft.isLive(row));
  const misplaced = unique(live.map(({ scope }) => scope)).filter(
    (ref) => !roleAfter.canBeAssignedOn(typeOf(ref)),
  );
  if (misplaced.length > 0) {
    throw new RostraError(
      'CONFLICT',
      `The role ${quote(roleBefore.name)} is held on ${listSome(misplaced)}, which these types leave out.`,
    );
  }
  if (roleAfter.suspends === roleBefore.suspends) return;
  await draft.load({ scopes: live.map(({ scope }) => scope) });
  for (const row of live) draft.changeEntry(row, { before: row, after: row, roleBefore, roleAfter });
}

export function deleteRole(caller: Caller, action: string, input: Parsed<'deleteRole'>): Promise<Removal> {
  return writeRole(caller, action, input, async (draft, role, scope) => {
    draft.plan.roles.push({ scope, before: role, after: undefined });
    for (const [before, owner] of await draft.rolesBelow([scope.ref], { includes: true })) {
      if (!before.spec.includes.includes(role.id)) continue;
      const includes = before.spec.includes.filter((id) => id !== role.id);
      const after = draft.policy.defineRole(before.id, before.owner, { ...before.spec, includes });
      draft.plan.roles.push({ scope: owner, before, after, derived: true });
    }
    const removed = await draft.removeAll(
      await findHeld(draft.sql, { kinds: ['entries'], storedRoles: [role.id] }),
    );
    return () => ({ removed });
  });
}
