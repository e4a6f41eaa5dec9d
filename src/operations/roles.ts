import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { getOrAdd, assertDefined, unique } from '../model/collections.js';
import { RostraError, listSome, quote } from '../model/errors.js';
import { foldName } from '../model/names.js';
import { GLOBAL, typeOf } from '../model/refs.js';
import type { Removal, Role, Rule } from '../model/results.js';
import { didYouMean } from '../model/suggest.js';
import { findHeld } from '../store/queries/held-rows.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireRole, requireRule } from '../runtime/look-up.js';
import {
  blankRole,
  checkIncludes,
  nameTaken,
  newRoleId,
  withParts,
  type RoleParts,
} from '../write/definitions/role-specs.js';
import type { Draft } from '../write/draft.js';
import { write } from '../write/write.js';

const WRITING = 'authz:roles:write';

function createAll(caller: Caller, action: string, items: Items<Parsed<'createRole'>>): Promise<Role[]> {
  const { limits, policy } = caller.runtime;
  const on = unique(items.all.map(({ owner }) => owner));
  return write(caller, { action, on, everything: on.includes(GLOBAL) }, (draft) => {
    items.map(({ owner }) => draft.require(WRITING, owner));
    /** For each scope, its roles by folded name, with those of earlier items. */
    const owned = new Map<string, Map<string, DefinedRole>>();
    const ownedBy = ({ ref, record }: Scope): Map<string, DefinedRole> =>
      getOrAdd(
        owned,
        ref,
        () => new Map([...(record?.roles.values() ?? [])].map((role) => [foldName(role.name), role])),
      );
    const ofPolicy = new Map([...policy.roles.values()].map((role) => [foldName(role.name), role]));
    const visible = (scope: Scope, name: string): DefinedRole | undefined =>
      [ofPolicy, ...scope.chain.map(ownedBy).reverse()]
        .map((roles) => roles.get(foldName(name)))
        .find(Boolean);

    const created = draft.each(items, ({ name, owner, ...parts }) => {
      const scope = draft.requireStored(owner);
      const taken = visible(scope, name);
      if (taken) throw nameTaken(name, taken.name, scope);
      const idOf = (included: string): string => {
        if (included === name)
          throw new RostraError('CONFLICT', `The role ${quote(name)} cannot include itself.`);
        const earlier = visible(scope, included);
        return (earlier?.name === included ? earlier : requireRole(scope, included)).id;
      };
      const role = policy.defineRole(
        newRoleId(),
        owner,
        withParts(blankRole(name), parts, scope, limits, idOf),
      );
      ownedBy(scope).set(foldName(name), role);
      return role;
    });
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

export async function createRole(caller: Caller, input: unknown): Promise<Role> {
  return assertDefined((await createAll(caller, 'createRole', Items.one(caller, 'createRole', input)))[0]);
}

export async function createRoles(caller: Caller, inputs: unknown): Promise<Role[]> {
  return createAll(caller, 'createRoles', Items.many(caller, 'createRole', inputs));
}

function writeRole<Result>(
  caller: Caller,
  action: string,
  { name, owner }: Parsed<'owned'>,
  fill: (draft: Draft, role: DefinedRole, scope: Scope) => Promise<() => Result>,
): Promise<Result> {
  return write(caller, { action, on: [owner], everything: owner === GLOBAL }, (draft) => {
    draft.require(WRITING, owner);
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

function editRole(
  caller: Caller,
  action: string,
  which: Parsed<'owned'>,
  partsOf: (role: DefinedRole, scope: Scope) => RoleParts & { newName?: string | null | undefined },
): Promise<Role> {
  const { limits, policy } = caller.runtime;
  return writeRole(caller, action, which, async (draft, before, scope) => {
    const { newName, ...parts } = partsOf(before, scope);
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
    if (parts.types || after.suspends !== before.suspends) await carryEntries(draft, before, after);
    draft.plan.roles.push({ scope, before, after });
    return () => draft.presenter.role(after, scope);
  });
}

/** The entries of a role whose `types` or `suspends` change must still be ones that could be made. */
async function carryEntries(draft: Draft, roleBefore: DefinedRole, roleAfter: DefinedRole): Promise<void> {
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

export async function updateRole(caller: Caller, input: unknown): Promise<Role> {
  const { name, owner, ...parts } = read(caller, 'updateRole', input);
  return editRole(caller, 'updateRole', { name, owner }, () => parts);
}

export async function changeRules(caller: Caller, input: unknown): Promise<Role> {
  const { allow, forbid, remove, ...which } = read(caller, 'changeRules', input);
  const named = new Set(
    [...(allow ?? []), ...(forbid ?? [])].map(({ permission }) => permission).concat(remove ?? []),
  );
  const others = (rules: readonly Rule[]): Rule[] => rules.filter(({ permission }) => !named.has(permission));
  return editRole(caller, 'changeRules', which, ({ spec }, scope) => {
    const held = new Set([...spec.allow, ...spec.forbid].map(({ permission }) => permission));
    for (const permission of remove ?? [])
      if (!held.has(permission)) requireRule(scope, { permission, when: null });
    return {
      allow: [...others(spec.allow), ...(allow ?? [])],
      forbid: [...others(spec.forbid), ...(forbid ?? [])],
    };
  });
}

export async function resetRole(caller: Caller, input: unknown): Promise<Role> {
  return editRole(caller, 'resetRole', read(caller, 'owned', input), () => ({
    allow: [],
    forbid: [],
    includes: [],
  }));
}

export async function deleteRole(caller: Caller, input: unknown): Promise<Removal> {
  return writeRole(caller, 'deleteRole', read(caller, 'owned', input), async (draft, role, scope) => {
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
