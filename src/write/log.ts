import type { Scope } from '../engine/scope.js';
import { getOrAdd, joinKey, assertDefined } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import type { ActivityKind } from '../model/results.js';
import type { ActivityRow } from '../store/tables/entities.js';
import { describeRole } from '../runtime/presenter.js';
import type { Draft } from './draft.js';
import { expiryTime } from './plan.js';

/** One line for each thing that a plan changes. A call that changes nothing leaves none. */
export function buildActivityRows({ plan, caller, at }: Draft, action: string): ActivityRow[] {
  const rows: ActivityRow[] = [];
  const places = new Map<Scope, { realm: string; path: string[] }>();
  const placeOf = (scope: Scope): { realm: string; path: string[] } =>
    getOrAdd(places, scope, () => ({
      realm: assertDefined(scope.realm.record).uid,
      path: scope.parent ? [assertDefined(scope.record).uid].concat(placeOf(scope.parent).path) : [],
    }));
  const log = <Value>(
    kind: ActivityKind,
    { scope, before, after }: { scope: Scope; before: Value | undefined; after: Value | undefined },
    target: string | null,
    show: (value: Value) => object,
    actor = caller.subject,
  ): void => {
    const { realm, path } = placeOf(scope);
    rows.push({
      at,
      actor,
      action,
      kind,
      scope: scope.ref,
      realm,
      path,
      target,
      before: before === undefined ? null : (show(before) as JsonObject),
      after: after === undefined ? null : (show(after) as JsonObject),
    });
  };

  for (const change of plan.roleables) {
    const { scope, before, after } = change;
    const show = ({ parent, record }: Scope): object => {
      const { attributes, slug, name } = assertDefined(record);
      return { parent: parent?.ref, attributes, ...(slug !== null && { slug, name }) };
    };
    // A move shows in the log of the place that it leaves, too.
    if (before?.parent && after && !after.isWithin(before.parent.ref))
      log('ROLEABLE', { ...change, scope: before.parent }, scope.ref, show);
    log('ROLEABLE', change, scope.ref, show);
  }
  for (const change of plan.permissions) log('PERMISSION', change, null, (spec) => spec);
  for (const change of plan.roles) {
    log('ROLE', change, null, (role) => {
      const { key, owner, readOnly, ...shown } = describeRole(role, change.scope);
      return shown;
    });
  }
  // A bulk call's lines mostly say the same, and a value that they all share is sent once.
  const member = { member: true };
  const held = new Map<string, object>();
  for (const change of plan.members.values()) log('MEMBER', change, change.assignable, () => member);
  for (const change of plan.entries.values()) {
    if (expiryTime(change.before) === expiryTime(change.after)) continue;
    log('ENTRY', change, change.assignable, ({ role: id, expiresAt }) => {
      const role = change.roleAfter?.name ?? id;
      return getOrAdd(held, expiresAt ? joinKey(role, expiresAt.toISOString()) : role, () => ({
        role,
        expiresAt,
      }));
    });
  }
  for (const change of plan.grants.values()) {
    const { before, after } = change;
    if (
      expiryTime(before) === expiryTime(after) &&
      before?.effect === after?.effect &&
      before?.condition === after?.condition
    )
      continue;
    log('GRANT', change, change.assignable, ({ permission, effect, condition, expiresAt }) => ({
      permission,
      effect,
      when: condition,
      expiresAt,
    }));
  }
  for (const change of plan.assignables) {
    if (!change.derived) log('ASSIGNABLE', change, change.ref, (attributes) => ({ attributes }));
  }
  for (const change of plan.apiKeys) {
    const { id, assignable, name, expiresAt } = assertDefined(change.after ?? change.before);
    log<object>('API_KEY', change, assignable, () => ({ id, name, expiresAt }));
  }
  for (const { scope, actor, target, data } of plan.events) {
    log('CUSTOM', { scope, before: undefined, after: data ?? undefined }, target, (value) => value, actor);
  }
  return rows;
}
