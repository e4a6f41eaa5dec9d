import type { DefinedRole } from '../../engine/defined-role.js';
import { expandIncludes } from '../../engine/match-rule.js';
import { isEmpty, permissionsGained, permissionsMatching } from '../../engine/permission-set.js';
import { FOREVER } from '../../engine/records.js';
import type { Scope } from '../../engine/scope.js';
import { groupBy, unique } from '../../model/collections.js';
import { quote } from '../../model/errors.js';
import { foldName } from '../../model/names.js';
import { findHeld } from '../../store/queries/held-rows.js';
import { findPermissionOwners } from '../../store/queries/tree.js';
import type { Draft } from '../draft.js';
import { expiryTime, type PermissionChange, type RoleChange } from '../plan.js';
import { NO_PERMISSIONS, type Effects } from './effects.js';

/** Adds the effects of the roles and permissions that the plan creates, edits or deletes. */
export async function addDefinitionEffects(draft: Draft, effects: Effects): Promise<void> {
  const roles = draft.plan.roles.filter(({ derived }) => !derived);
  for (const { scope, before, after, item } of roles) {
    if (before) {
      await addRoleEditEffects(draft, effects, scope, before, after);
    } else if (after) {
      // Nobody holds the new role yet, but somebody with more rights could be tricked into assigning it.
      effects.gains.push({
        permissions: effects.permissionsGivenBy({ role: after }, scope),
        scope,
        until: draft.now,
        level: after.level,
        description: `create the role ${quote(after.name)}`,
        item,
      });
    }
  }
  await addRoleNameEffects(draft, effects, roles);
  await addPermissionEffects(draft, effects);
}

/**
 * A role with a new name hides the roles of that name on the scopes below. It replaces them in role checks
 * and as a default role, so the actor must hold all that they allow.
 */
async function addRoleNameEffects(
  draft: Draft,
  effects: Effects,
  roles: readonly RoleChange[],
): Promise<void> {
  const named = roles.flatMap(({ scope, before, after, item }) =>
    after && after.name !== before?.name ? { scope, after, item } : [],
  );
  if (named.length === 0) return;
  const byName = groupBy(named, ({ after }) => foldName(after.name));
  const within = [...new Set(named.map(({ scope }) => scope.ref))];
  for (const [inner, owner] of await draft.rolesBelow(within, { folded: [...byName.keys()] })) {
    for (const { scope, item } of byName.get(foldName(inner.name)) ?? []) {
      if (owner.ref === scope.ref || !owner.isWithin(scope.ref)) continue;
      effects.gains.push({
        permissions: effects.permissionsGivenBy({ role: inner }, owner),
        scope: owner,
        until: draft.now,
        level: inner.level,
        description: `take over the name of the role ${quote(inner.name)} of ${owner.ref}`,
        item,
      });
    }
  }
}

async function addPermissionEffects(draft: Draft, effects: Effects): Promise<void> {
  const addPermissionGain = (name: string, { scope, item }: PermissionChange, description: string): void =>
    void effects.gains.push({
      permissions: permissionsMatching(name),
      scope,
      until: FOREVER,
      level: 0,
      description,
      item,
    });

  // Deleting a permission also deletes the denies of it. Renaming one can bring it under other wildcards, and
  // gives its holders the new name.
  for (const change of draft.plan.permissions) {
    const { before, after } = change;
    if (!before || before.name === after?.name) continue;
    const description = `${after ? 'rename' : 'delete'} the permission ${quote(before.name)}`;
    addPermissionGain(before.name, change, description);
    if (after) addPermissionGain(after.name, change, description);
  }

  // A scope below may already have a permission of the new name. If exactly one of the two is a CRUD name,
  // the rules and grants on that scope start to cover both.
  const created = draft.plan.permissions.flatMap((change) =>
    change.after && !change.before ? { ...change, after: change.after } : [],
  );
  if (created.length === 0) return;
  const names = created.map(({ after }) => after.name);
  const owners = await findPermissionOwners(draft.sql, names, unique(created.map(({ scope }) => scope.ref)));
  await draft.load({ scopes: owners });
  for (const change of created) {
    const { name, crud } = change.after;
    const differs = owners.some((ref) => {
      const owner = draft.scope(ref);
      return (
        owner.isWithin(change.scope.ref) && owner.record?.permissions.get(foldName(name))?.crud === !crud
      );
    });
    if (differs) addPermissionGain(name, change, `take over the name of the permission ${quote(name)}`);
  }
}

/**
 * Adds the effects of editing a role or, if `after` is undefined, of deleting it. They reach the holders of
 * the role, and the holders of every role that includes it.
 */
async function addRoleEditEffects(
  draft: Draft,
  effects: Effects,
  scope: Scope,
  before: DefinedRole,
  after: DefinedRole | undefined,
): Promise<void> {
  const includingRoles = (await draft.rolesBelow([scope.ref], { includes: true })).filter(
    ([role, owner]) =>
      role.id !== before.id && [...expandIncludes(role, owner).keys()].some(({ id }) => id === before.id),
  );
  const storedRoles = [before.id, ...includingRoles.map(([role]) => role.id)];
  const entries = (await findHeld(draft.sql, { kinds: ['entries'], storedRoles })).entries.filter((row) =>
    draft.isLive(row),
  );
  const until = entries.reduce((last, row) => Math.max(last, expiryTime(row)), draft.now);
  const description = `${after ? 'change' : 'delete'} the role ${quote(before.name)}`;
  const item = undefined;

  // The actor needs the role's present level now. What the edit adds, whether permissions or a higher level,
  // the actor must hold until the last of those entries expires.
  const permissions = after ? permissionsGained(before, after, scope) : NO_PERMISSIONS;
  effects.gains.push({ permissions, scope, until: draft.now, level: before.level, description, item });
  const levelRises = after !== undefined && after.level > before.level;
  effects.gains.push({ permissions, scope, until, level: levelRises ? after.level : 0, description, item });

  const lostPermissions = after
    ? permissionsGained(after, before, scope)
    : effects.permissionsGivenBy({ role: before }, scope);
  if (isEmpty(lostPermissions, scope)) return;
  // The edit also weakens each role that includes this one, so the actor needs those roles' levels too.
  for (const [role, owner] of includingRoles) {
    const withIncluder = `${description}, which ${quote(role.name)} includes`;
    effects.gains.push({
      permissions: NO_PERMISSIONS,
      scope: owner,
      until: draft.now,
      level: role.level,
      description: withIncluder,
      item,
    });
  }
  await draft.load({ scopes: entries.map((row) => row.scope) });
  for (const row of entries)
    effects.losses.push({
      target: row.assignable,
      scope: draft.scope(row.scope),
      lostPermissions,
      indirect: true,
      item,
    });
}
