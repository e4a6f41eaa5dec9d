import { parseCrudName } from '../engine/catalogue.js';
import type { Scope } from '../engine/scope.js';
import { getOrAdd, assertDefined, unique } from '../model/collections.js';
import { RostraError, badInput, quote } from '../model/errors.js';
import { foldName, permissionsMadeBy } from '../model/names.js';
import { GLOBAL } from '../model/refs.js';
import type { Removal, Rule } from '../model/results.js';
import { didYouMean } from '../model/suggest.js';
import type { PermissionSpec } from '../policy/types.js';
import { findHeld } from '../store/queries/held-rows.js';
import { findPermissionOwners } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { Items, read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import type { Draft } from '../write/draft.js';
import { write } from '../write/write.js';

const WRITING = 'authz:permissions:write';

/** Every name that a declaration takes. */
function namesOf(spec: Pick<PermissionSpec, 'name' | 'crud'>): string[] {
  return unique([spec.name, ...permissionsMadeBy(spec)]);
}

function taken(name: string, by: string, where: string): RostraError {
  return new RostraError(
    'CONFLICT',
    `The name ${quote(name)} is taken: ${quote(by)} is in the catalogue of ${where}.`,
  );
}

function createAll(
  caller: Caller,
  action: string,
  items: Items<Parsed<'createPermission'>>,
): Promise<string[]> {
  const on = unique(items.all.map(({ owner }) => owner));
  return write(caller, { action, on, everything: on.includes(GLOBAL) }, (draft) => {
    items.map(({ owner }) => draft.require(WRITING, owner));
    /** For each owner, the folded names that earlier items have taken. */
    const earlier = new Map<string, Map<string, string>>();
    const made = draft.each(items, ({ owner, name, crud, title, description }) => {
      const scope = draft.requireStored(owner);
      if (owner !== GLOBAL && scope.tenant !== scope)
        throw badInput(`A permission belongs to global or to a tenant, not to ${owner}.`);
      const after = { name, crud, title: title ?? null, description: description ?? null };
      for (const each of namesOf(after)) {
        const folded = foldName(each);
        const clash =
          scope.catalogue.findClash(each) ??
          scope.chain.map(({ ref }) => earlier.get(ref)?.get(folded)).find(Boolean);
        if (clash !== undefined) throw taken(each, clash, owner);
        getOrAdd(earlier, owner, () => new Map()).set(folded, each);
      }
      draft.plan.permissions.push({ scope, before: undefined, after, item: draft.item });
      return permissionsMadeBy(after);
    });
    return () => made.flat();
  });
}

export async function createPermission(caller: Caller, input: unknown): Promise<string[]> {
  return createAll(caller, 'createPermission', Items.one(caller, 'createPermission', input));
}

export async function createPermissions(caller: Caller, inputs: unknown): Promise<string[]> {
  return createAll(caller, 'createPermissions', Items.many(caller, 'createPermission', inputs));
}

function writePermission<Result>(
  caller: Caller,
  action: string,
  { name, owner }: Parsed<'owned'>,
  fill: (draft: Draft, spec: PermissionSpec, scope: Scope) => Promise<Result>,
): Promise<Result> {
  return write(caller, { action, on: [owner], everything: owner === GLOBAL }, async (draft) => {
    draft.require(WRITING, owner);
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

export async function updatePermission(caller: Caller, input: unknown): Promise<string[]> {
  const { newName, title, description, ...which } = read(caller, 'updatePermission', input);
  return writePermission(caller, 'updatePermission', which, async (draft, before, scope) => {
    const after = {
      ...before,
      name: newName ?? before.name,
      title: title === undefined ? before.title : title,
      description: description === undefined ? before.description : description,
    };
    if (after.name !== before.name) {
      const [from, to] = [namesOf(before), namesOf(after)];
      for (const name of to) {
        const clash = scope.catalogue.findClash(name);
        if (clash !== undefined && (!from.includes(clash) || foldName(after.name) !== foldName(before.name)))
          throw taken(name, clash, scope.ref);
      }
      // Two permissions would become one there, or differ in letter case alone.
      const owners = await findPermissionOwners(
        draft.sql,
        spellingsOf(to).map(foldName),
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

export async function deletePermission(caller: Caller, input: unknown): Promise<Removal> {
  return writePermission(
    caller,
    'deletePermission',
    read(caller, 'owned', input),
    async (draft, before, scope) => {
      draft.plan.permissions.push({ scope, before, after: undefined });
      return {
        removed: await rewriteMentions(draft, scope, new Map(namesOf(before).map((name) => [name, null]))),
      };
    },
  );
}

function spellingsOf(names: readonly string[]): string[] {
  return unique(names.flatMap((name) => [name, parseCrudName(name) ?? name]));
}

/**
 * Renames, or for null removes, the rules and grants within a scope that use these names, and gives how many live
 * grants went. Where another declaration will still give a name a meaning, what restricts under it is kept.
 */
async function rewriteMentions(
  draft: Draft,
  owner: Scope,
  renames: ReadonlyMap<string, string | null>,
): Promise<number> {
  const names = [...renames.keys()];
  const declares = (scope: Scope, name: string): boolean =>
    [...(scope.record?.permissions.values() ?? [])].some((spec) => namesOf(spec).includes(name));
  const declaredInside = (scope: Scope, name: string): boolean =>
    scope.chain.some((each) => each.ref !== owner.ref && each.isWithin(owner.ref) && declares(each, name));
  const declaredOutside = (name: string): boolean =>
    (owner.parent?.catalogue ?? draft.policy.catalogue).expand(name) !== undefined;
  const namesFor = (scope: Scope, name: string, restricts: boolean): string[] => {
    const to = renames.get(name);
    if (to === undefined) return [name];
    const stays = declaredInside(scope, name) || (restricts && declaredOutside(name));
    return [...(stays ? [name] : []), ...(to === null ? [] : [to])];
  };

  for (const [before, scope] of await draft.rolesBelow([owner.ref], { naming: names })) {
    const { allow, forbid } = before.spec;
    if (![...allow, ...forbid].some(({ permission }) => renames.has(permission))) continue;
    const rewrite = (rules: readonly Rule[], restricts: boolean): Rule[] =>
      rules.flatMap(({ permission, when }) =>
        namesFor(scope, permission, restricts).map((name) => ({ permission: name, when })),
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
    const kept = namesFor(draft.scope(row.scope), row.permission, row.effect === 'DENY');
    if (!kept.includes(row.permission)) draft.revokeGrant(row, true);
    for (const permission of kept)
      if (permission !== row.permission) draft.grant({ ...row, permission }, true);
    if (kept.length === 0 && draft.isLive(row)) removed++;
  }
  return removed;
}
