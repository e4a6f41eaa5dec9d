import { parseCrudName } from '../../engine/catalogue.js';
import type { Scope } from '../../engine/scope.js';
import { assertDefined, getOrAdd, unique } from '../../model/collections.js';
import { RostraError, badInput, quote } from '../../model/errors.js';
import { foldName, permissionsMadeBy } from '../../model/names.js';
import { GLOBAL } from '../../model/refs.js';
import type { Removal, Rule } from '../../model/results.js';
import { didYouMean } from '../../model/suggest.js';
import type { PermissionSpec } from '../../policy/types.js';
import type { Caller } from '../../runtime/caller.js';
import type { Items } from '../../runtime/input/items.js';
import type { Parsed } from '../../runtime/input/schemas.js';
import { findHeld } from '../../store/queries/held-rows.js';
import { findPermissionOwners } from '../../store/queries/tree.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';

const PERMISSIONS_WRITE = 'authz:permissions:write';

/** Every name that a permission takes up: its own and, for a CRUD name, the four that it makes. */
function listNames(spec: Pick<PermissionSpec, 'name' | 'crud'>): string[] {
  return unique([spec.name, ...permissionsMadeBy(spec)]);
}

function permissionNameTaken(name: string, by: string, where: string): RostraError {
  return new RostraError(
    'CONFLICT',
    `The name ${quote(name)} is taken: ${quote(by)} is in the catalogue of ${where}.`,
  );
}

export function createPermissions(
  caller: Caller,
  action: string,
  items: Items<Parsed<'createPermission'>>,
): Promise<string[]> {
  const on = unique(items.all.map(({ owner }) => owner));
  return write(caller, { action, on, everything: on.includes(GLOBAL) }, (draft) => {
    items.forEach(({ owner }) => draft.require(PERMISSIONS_WRITE, owner));
    /** For each owner, the folded names that earlier items have taken. */
    const earlier = new Map<string, Map<string, string>>();
    const made = draft.each(items, ({ owner, name, crud, title, description }) => {
      const scope = draft.requireStored(owner);
      if (owner !== GLOBAL && scope.tenant !== scope)
        throw badInput(`A permission belongs to global or to a tenant, not to ${owner}.`);
      const after = { name, crud, title: title ?? null, description: description ?? null };
      for (const each of listNames(after)) {
        const folded = foldName(each);
        const clash =
          scope.catalogue.findClash(each) ??
          scope.chain.map(({ ref }) => earlier.get(ref)?.get(folded)).find(Boolean);
        if (clash !== undefined) throw permissionNameTaken(each, clash, owner);
        getOrAdd(earlier, owner, () => new Map()).set(folded, each);
      }
      draft.plan.permissions.push({ scope, before: undefined, after, item: draft.item });
      return permissionsMadeBy(after);
    });
    return () => made.flat();
  });
}

/** Starts a write to one stored permission: authorizes the caller, and finds the permission. */
function writePermission<Result>(
  caller: Caller,
  action: string,
  { name, owner }: Parsed<'deletePermission'>,
  fill: (draft: Draft, spec: PermissionSpec, scope: Scope) => Promise<Result>,
): Promise<Result> {
  return write(caller, { action, on: [owner], everything: owner === GLOBAL }, async (draft) => {
    draft.require(PERMISSIONS_WRITE, owner);
    const scope = draft.requireStored(owner);
    const own = assertDefined(scope.record).permissions;
    const spec = own.get(foldName(name));
    if (spec?.name === name) {
      const result = await fill(draft, spec, scope);
      return () => result;
    }
    if (owner === GLOBAL && draft.policy.catalogue.expand(name)) {
      throw new RostraError(
        'FORBIDDEN',
        `${quote(name)} is built in or comes from the policy, so it is not changed here.`,
      );
    }
    const crud = own.get(foldName(parseCrudName(name) ?? ''));
    const hint = crud?.crud
      ? ` It is part of the CRUD name ${quote(crud.name)}.`
      : didYouMean(
          name,
          [...own.values()].map((each) => each.name),
        );
    throw new RostraError('NOT_FOUND', `${owner} owns no permission ${quote(name)}.${hint}`);
  });
}

export function updatePermission(
  caller: Caller,
  action: string,
  input: Parsed<'updatePermission'>,
): Promise<string[]> {
  const { newName, title, description } = input;
  return writePermission(caller, action, input, async (draft, before, scope) => {
    const after = {
      ...before,
      name: newName ?? before.name,
      title: title === undefined ? before.title : title,
      description: description === undefined ? before.description : description,
    };
    if (after.name !== before.name) {
      const [from, to] = [listNames(before), listNames(after)];
      for (const name of to) {
        const clash = scope.catalogue.findClash(name);
        if (clash !== undefined && (!from.includes(clash) || foldName(after.name) !== foldName(before.name)))
          throw permissionNameTaken(name, clash, scope.ref);
      }
      // If a tenant further down has the new name, two permissions would become one there.
      const owners = await findPermissionOwners(
        draft.sql,
        withCrudNames(to).map(foldName),
        [scope.ref],
        'folded',
      );
      const inner = owners.find((ref) => ref !== scope.ref);
      if (inner !== undefined)
        throw new RostraError(
          'CONFLICT',
          `The name ${quote(after.name)} is taken in the catalogue of ${inner}.`,
        );
      await rewriteMentions(
        draft,
        scope,
        new Map(from.map((name, index) => [name, assertDefined(to[index])])),
      );
    }
    draft.plan.permissions.push({ scope, before, after });
    return permissionsMadeBy(after);
  });
}

export function deletePermission(
  caller: Caller,
  action: string,
  input: Parsed<'deletePermission'>,
): Promise<Removal> {
  return writePermission(caller, action, input, async (draft, before, scope) => {
    draft.plan.permissions.push({ scope, before, after: undefined });
    return {
      removed: await rewriteMentions(draft, scope, new Map(listNames(before).map((name) => [name, null]))),
    };
  });
}

function withCrudNames(names: readonly string[]): string[] {
  return unique(names.flatMap((name) => [name, parseCrudName(name) ?? name]));
}

/**
 * Rewrites the rules and grants, on a scope and below it, that use these names. A name that maps to null is removed.
 * It returns how many live grants were removed.
 *
 * The old name stays where an inner tenant defines it too. A forbid or a deny also keeps it if an outer scope defines
 * it, so that the outer permission does not become allowed.
 */
async function rewriteMentions(
  draft: Draft,
  owner: Scope,
  renames: ReadonlyMap<string, string | null>,
): Promise<number> {
  const names = [...renames.keys()];
  const declares = (scope: Scope, name: string): boolean =>
    [...(scope.record?.permissions.values() ?? [])].some((spec) => listNames(spec).includes(name));
  const declaredInside = (scope: Scope, name: string): boolean =>
    scope.chain.some((each) => each.ref !== owner.ref && each.isWithin(owner.ref) && declares(each, name));
  const declaredOutside = (name: string): boolean =>
    (owner.parent?.catalogue ?? draft.policy.catalogue).expand(name) !== undefined;
  const listNewNames = (scope: Scope, name: string, isRestriction: boolean): string[] => {
    const to = renames.get(name);
    if (to === undefined) return [name];
    const stays = declaredInside(scope, name) || (isRestriction && declaredOutside(name));
    return [...(stays ? [name] : []), ...(to === null ? [] : [to])];
  };

  for (const [before, scope] of await draft.rolesBelow([owner.ref], { naming: names })) {
    const { allow, forbid } = before.spec;
    if (![...allow, ...forbid].some(({ permission }) => renames.has(permission))) continue;
    const rewrite = (rules: readonly Rule[], isRestriction: boolean): Rule[] =>
      rules.flatMap(({ permission, when }) =>
        listNewNames(scope, permission, isRestriction).map((name) => ({ permission: name, when })),
      );
    const after = draft.policy.defineRole(before.id, before.owner, {
      ...before.spec,
      allow: rewrite(allow, false),
      forbid: rewrite(forbid, true),
    });
    draft.plan.roles.push({ scope, before, after, derived: true });
  }

  const { grants } = await findHeld(draft.sql, { kinds: ['grants'], within: owner.ref, permissions: names });
  await draft.load({ scopes: grants.map(({ scope }) => scope) });
  let removed = 0;
  for (const row of grants) {
    const kept = listNewNames(draft.scope(row.scope), row.permission, row.effect === 'DENY');
    if (!kept.includes(row.permission)) draft.revokeGrant(row, true);
    for (const permission of kept)
      if (permission !== row.permission) draft.grant({ ...row, permission }, true);
    if (kept.length === 0 && draft.isLive(row)) removed++;
  }
  return removed;
}
