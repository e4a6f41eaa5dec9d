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
import { expiryTime, type PermissionChange } from '../plan.js';
import { NO_PERMISSIONS, type Effects } from './effects.js';

/** The effects of created, edited and deleted roles and permissions. */
export async function addDefinitionEffects(draft: Draft, effects: Effects): Promise<void> {
  const roles = draft.plan.roles.filter(({ derived }) => !derived);
  for (const { scope, before, after, item } of roles) {
    if (before) {
      await addRoleEdit(draft, effects, scope, before, after);
    } else if (after) {
      // Nobody holds it yet, but somebody with more rights might be led to assign it.
      const act = `create the role ${quote(after.name)}`;
      effects.gains.push({
        permissions: effects.permissionsGivenBy({ role: after }, scope),
        scope,
        until: draft.now,
        level: after.level,
        act,
        item,
      });
    }
  }

  // A new name takes over from inner roles of that name, in role checks and as a default role.
  const named = roles.flatMap(({ scope, before, after, item }) =>
    after && after.name !== before?.name ? { scope, after, item } : [],
  );
  if (named.length > 0) {
    const byName = groupBy(named, ({ after }) => foldName(after.name));
    const within = [...new Set(named.map(({ scope }) => scope.ref))];
    for (const [inner, owner] of await draft.rolesBelow(within, { folded: [...byName.keys()] })) {
      for (const { scope, item } of byName.get(foldName(inner.name)) ?? []) {
        if (owner.ref === scope.ref || !owner.isWithin(scope.ref)) continue;
        const act = `take over the name of the role ${quote(inner.name)} of ${owner.ref}`;
        effects.gains.push({
          permissions: effects.permissionsGivenBy({ role: inner }, owner),
          scope: owner,
          until: draft.now,
          level: inner.level,
          act,
          item,
        });
      }
    }
  }

  await addPermissionEffects(draft, effects);
}

async function addPermissionEffects(draft: Draft, effects: Effects): Promise<void> {
  const give = (name: string, { scope, item }: PermissionChange, act: string): void =>
    void effects.gains.push({
      permissions: permissionsMatching(name),
      scope,
      until: FOREVER,
      level: 0,
      act,
      item,
    });

  // A deletion takes its denies with it. A rename brings it under other wildcards, and hands out the new name.
  for (const change of draft.plan.permissions) {
    const { before, after } = change;
    if (!before || before.name === after?.name) continue;
    const act = `${after ? 'rename' : 'delete'} the permission ${quote(before.name)}`;
    give(before.name, change, act);
    if (after) give(after.name, change, act);
  }

  // Over an inner namesake, of which only one is a CRUD name, the rules and grants there come to cover both.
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
    if (differs) give(name, change, `take over the name of the permission ${quote(name)}`);
  }
}

async function addRoleEdit(
  draft: Draft,
  effects: Effects,
  scope: Scope,
  before: DefinedRole,
  after: DefinedRole | undefined,
): Promise<void> {
  const including = (await draft.rolesBelow([scope.ref], { includes: true })).filter(
    ([role, owner]) =>
      role.id !== before.id && [...expandIncludes(role, owner).keys()].some(({ id }) => id === before.id),
  );
  const storedRoles = [before.id, ...including.map(([role]) => role.id)];
  const entries = (await findHeld(draft.sql, { kinds: ['entries'], storedRoles })).entries.filter((row) =>
    draft.isLive(row),
  );
  const until = entries.reduce((last, row) => Math.max(last, expiryTime(row)), draft.now);
  const act = `${after ? 'change' : 'delete'} the role ${quote(before.name)}`;
  const item = undefined;

  const permissions = after ? permissionsGained(before, after, scope) : NO_PERMISSIONS;
  effects.gains.push({ permissions, scope, until: draft.now, level: before.level, act, item });
  const rises = after !== undefined && after.level > before.level;
  effects.gains.push({ permissions, scope, until, level: rises ? after.level : 0, act, item });

  const loses = after
    ? permissionsGained(after, before, scope)
    : effects.permissionsGivenBy({ role: before }, scope);
  if (isEmpty(loses, scope)) return;
  for (const [role, owner] of including) {
    const by = `${act}, which ${quote(role.name)} includes`;
    effects.gains.push({
      permissions: NO_PERMISSIONS,
      scope: owner,
      until: draft.now,
      level: role.level,
      act: by,
      item,
    });
  }
  await draft.load({ scopes: entries.map((row) => row.scope) });
  for (const row of entries)
    effects.losses.push({
      target: row.assignable,
      scope: draft.scope(row.scope),
      loses,
      indirect: true,
      item,
    });
}
