import type { Scope } from '../engine/scope.js';
import { getOrAdd, joinKey, assertDefined } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import type { ActivityKind } from '../model/results.js';
import type { ActivityRow } from '../store/tables/entities.js';
import { describeRole } from '../runtime/presenter.js';
import type { Draft } from './draft.js';
import { expiryTime } from './plan.js';

/** Builds an activity row for each thing that a plan changes. A call that changes nothing gets no rows. */
export function buildActivityRows({ plan, caller, at }: Draft, action: string): ActivityRow[] {
  const rows: ActivityRow[] = [];
  const locations = new Map<Scope, { realm: string; path: string[] }>();
  const getLocation = (scope: Scope): { realm: string; path: string[] } =>
    getOrAdd(locations, scope, () => ({
      realm: assertDefined(scope.realm.record).uid,
      path: scope.parent ? [assertDefined(scope.record).uid].concat(getLocation(scope.parent).path) : [],
    }));
  const log = <Value>(
    kind: ActivityKind,
    { scope, before, after }: { scope: Scope; before: Value | undefined; after: Value | undefined },
    target: string | null,
    toJson: (value: Value) => object,
    actor = caller.subject,
  ): void => {
    const { realm, path } = getLocation(scope);
    rows.push({
      at,
      actor,
      action,
      kind,
      scope: scope.ref,
      realm,
      path,
      target,
      before: before === undefined ? null : (toJson(before) as JsonObject),
      after: after === undefined ? null : (toJson(after) as JsonObject),
    });
  };

  for (const change of plan.roleables) {
    const { scope, before, after } = change;
    const toJson = ({ parent, record }: Scope): object => {
      const { attributes, slug, name } = assertDefined(record);
      return { parent: parent?.ref, attributes, ...(slug !== null && { slug, name }) };
    };
    // A move is also logged on the old parent, unless the roleable is still somewhere below that parent.
    if (before?.parent && after && !after.isWithin(before.parent.ref))
      log('ROLEABLE', { ...change, scope: before.parent }, scope.ref, toJson);
    log('ROLEABLE', change, scope.ref, toJson);
  }
  for (const change of plan.permissions) log('PERMISSION', change, null, (spec) => spec);
  for (const change of plan.roles) {
    log('ROLE', change, null, (role) => {
      const { key, owner, readOnly, ...shown } = describeRole(role, change.scope);
      return shown;
    });
  }
  // Most rows of a bulk call have equal values. Sharing one object lets the statement send such a value once.
  const member = { member: true };
  const entryValues = new Map<string, object>();
  for (const change of plan.members.values()) log('MEMBER', change, change.assignable, () => member);
  for (const change of plan.entries.values()) {
    if (expiryTime(change.before) === expiryTime(change.after)) continue;
    log('ENTRY', change, change.assignable, ({ role: id, expiresAt }) => {
      const role = change.roleAfter?.name ?? id;
      return getOrAdd(entryValues, expiresAt ? joinKey(role, expiresAt.toISOString()) : role, () => ({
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
