import { CONDITIONS } from './conditions.js';
import { catalogue, chain, isGroup, isTenant, roleById, roleNamed, specificity } from './state.js';
import {
  expandName,
  typeOf,
  type Grant,
  type Assignment,
  type Role,
  type Rule,
  type State,
} from './state.js';

export interface EffectiveAssignments {
  roles: Role[];
  grants: Grant[];
}
/** Gives a condition's value for the held role, or undefined if the condition cannot be evaluated. */
export type ConditionResolver = (when: string, held?: Role) => boolean | undefined;

export function directGroups(s: State, ref: string) {
  const joined = s.entries.filter(
    ({ assignable, on, role }) =>
      assignable === ref && isGroup(s, on) && !isTenant(on) && !roleById(s, role).suspends,
  );
  const memberships = s.members.filter((member) => member.assignable === ref);
  return [...joined.map((entry) => entry.on), ...memberships.map((member) => member.tenant)];
}

export function selfAndGroups(s: State, subject: string) {
  const found = new Set([subject]);
  for (const ref of found) for (const group of directGroups(s, ref)) found.add(group);
  return found;
}

export function collectAssignments(
  s: State,
  subject: string,
  on: string,
  holders = selfAndGroups(s, subject),
): EffectiveAssignments {
  const above = chain(s, on);
  const counts = (row: Assignment) => holders.has(row.assignable) && above.includes(row.on);
  return {
    roles: s.entries.filter(counts).map((entry) => roleById(s, entry.role)),
    grants: s.grants.filter(counts),
  };
}

function matches(
  s: State,
  rule: Rule,
  allows: boolean,
  permission: string,
  conditions: ConditionResolver,
  held?: Role,
) {
  if (specificity(s, rule.permission, permission) < 0) return false;
  return rule.when ? (conditions(rule.when, held) ?? !allows) : true;
}

function evaluateRole(
  s: State,
  role: Role,
  permission: string,
  conditions: ConditionResolver,
  held: Role,
): string {
  const best = (rules: Rule[], allows: boolean) =>
    Math.max(
      -1,
      ...rules
        .filter((rule) => matches(s, rule, allows, permission, conditions, held))
        .map((rule) => specificity(s, rule.permission, permission)),
    );
  const [allow, forbid] = [best(role.allow, true), best(role.forbid, false)];
  if (allow >= 0 || forbid >= 0) return allow > forbid ? 'ROLE_ALLOW' : 'ROLE_FORBID';
  return combineReasons(
    role.includes.map((id) => evaluateRole(s, roleById(s, id), permission, conditions, held)),
  );
}

const combineReasons = (reasons: string[]) =>
  ['ROLE_ALLOW', 'ROLE_FORBID'].find((reason) => reasons.includes(reason)) ?? 'NO_RULE';

export const isSuspended = ({ roles }: EffectiveAssignments) => roles.some((role) => role.suspends);
export const isAllowed = (reason: string) => ['BYPASS', 'DIRECT_ALLOW', 'ROLE_ALLOW'].includes(reason);

/** Applies the seven steps of the decision rule to one permission, and returns the reason. */
export function evaluatePermission(
  s: State,
  held: EffectiveAssignments,
  permission: string,
  conditions: ConditionResolver,
  known = true,
) {
  const granted = (effect: string) =>
    held.grants.some(
      (grant) => grant.effect === effect && matches(s, grant, effect === 'ALLOW', permission, conditions),
    );
  if (isSuspended(held)) return 'SUSPENDED';
  if (!known) return 'UNKNOWN_PERMISSION';
  if (held.roles.some((role) => role.bypass)) return 'BYPASS';
  if (granted('DENY')) return 'DIRECT_DENY';
  if (granted('ALLOW')) return 'DIRECT_ALLOW';
  return combineReasons(held.roles.map((role) => evaluateRole(s, role, permission, conditions, role)));
}

export interface CheckRequest {
  subject: string;
  on: string;
  claims?: object;
  resource?: object;
  context?: object;
}

function buildConditionResolver(
  s: State,
  { subject, on, claims, resource, context = {} }: CheckRequest,
): ConditionResolver {
  const identity = { id: subject.slice(subject.indexOf(':') + 1), type: typeOf(subject), ref: subject };
  return (when, held) =>
    CONDITIONS[when]!({
      subject: { ...s.attributes[subject], ...claims, ...identity },
      resource: { ...s.nodes[on]?.attributes, ...resource },
      role: held?.attributes ?? {},
      context,
      now: s.now,
    });
}

/**
 * Returns the result with every acceptable reason: for a CRUD name or alias, any permission may be the one
 * that decides.
 */
export function check(
  s: State,
  request: CheckRequest & { permission: string },
  held = collectAssignments(s, request.subject, request.on),
  known = catalogue(s, request.on),
) {
  const conditions = buildConditionResolver(s, request);
  const reasons = expandName(s, request.permission).map((name) =>
    evaluatePermission(s, held, name, conditions, known.includes(name)),
  );
  const allowed = reasons.every(isAllowed);
  return { allowed, reasons: reasons.filter((reason) => isAllowed(reason) === allowed) };
}

export function permissionsOf(s: State, request: CheckRequest) {
  const held = collectAssignments(s, request.subject, request.on);
  return catalogue(s, request.on).filter((name) =>
    isAllowed(evaluatePermission(s, held, name, buildConditionResolver(s, request))),
  );
}

export function hasRole(s: State, { subject, on, name, anyOf, allOf, atLeast }: any): boolean {
  const held = collectAssignments(s, subject, on);
  const holds = (name: string) => held.roles.includes(roleNamed(s, name, on)!);
  if (isSuspended(held)) return false;
  if (atLeast) return held.roles.some((role) => role.level >= (roleNamed(s, atLeast, on)?.level ?? Infinity));
  return allOf ? allOf.every(holds) : (anyOf ?? [name]).some(holds);
}
