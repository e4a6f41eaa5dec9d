import type { DefinedRole } from '../../engine/defined-role.js';
import { withIncluded } from '../../engine/match-rule.js';
import { isEmpty, rightsGained, rightsOfPattern } from '../../engine/permission-set.js';
import { FOREVER } from '../../engine/records.js';
import type { Scope } from '../../engine/scope.js';
import { groupBy, unique } from '../../model/collections.js';
import { quote } from '../../model/errors.js';
import { foldName } from '../../model/names.js';
import { findHeld } from '../../store/queries/held-rows.js';
import { findPermissionOwners } from '../../store/queries/tree.js';
import type { Draft } from '../draft.js';
import { untilOf, type PermissionChange } from '../plan.js';
import { NO_RIGHTS, type Effects } from './effects.js';

/** The effects of created, edited and deleted roles and permissions. */
export async function addDefinitionEffects(draft: Draft, effects: Effects): Promise<void> {
  const roles = draft.plan.roles.filter(({ implied }) => !implied);
  for (const { scope, before, after, item } of roles) {
    if (before) {
      await addRoleEdit(draft, effects, scope, before, after);
    } else if (after) {
      // Nobody holds it yet, but somebody with more rights might be led to assign it.
      const act = `create the role ${quote(after.name)}`;
      effects.gifts.push({
        rights: effects.rightsOf({ role: after }, scope),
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
        effects.gifts.push({
          rights: effects.rightsOf({ role: inner }, owner),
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
    void effects.gifts.push({ rights: rightsOfPattern(name), scope, until: FOREVER, level: 0, act, item });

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
      role.id !== before.id && [...withIncluded(role, owner).keys()].some(({ id }) => id === before.id),
  );
  const storedRoles = [before.id, ...including.map(([role]) => role.id)];
  const entries = (await findHeld(draft.sql, { kinds: ['entries'], storedRoles })).entries.filter((row) =>
    draft.isLive(row),
  );
  const until = entries.reduce((last, row) => Math.max(last, untilOf(row)), draft.now);
  const act = `${after ? 'change' : 'delete'} the role ${quote(before.name)}`;
  const item = undefined;

  const rights = after ? rightsGained(before, after, scope) : NO_RIGHTS;
  effects.gifts.push({ rights, scope, until: draft.now, level: before.level, act, item });
  const rises = after !== undefined && after.level > before.level;
  effects.gifts.push({ rights, scope, until, level: rises ? after.level : 0, act, item });

  const loses = after ? rightsGained(after, before, scope) : effects.rightsOf({ role: before }, scope);
  if (isEmpty(loses, scope)) return;
  for (const [role, owner] of including) {
    const by = `${act}, which ${quote(role.name)} includes`;
    effects.gifts.push({
      rights: NO_RIGHTS,
      scope: owner,
      until: draft.now,
      level: role.level,
      act: by,
      item,
    });
  }
  await draft.load({ scopes: entries.map((row) => row.scope) });
  for (const row of entries)
    effects.harms.push({
      target: row.assignable,
      scope: draft.scope(row.scope),
      loses,
      indirect: true,
      item,
    });
}
