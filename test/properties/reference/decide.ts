import { CONDITIONS } from './conditions.js';
import { catalogue, chain, isGroup, isTenant, roleById, roleNamed, specificity } from './state.js';
import { standsFor, typeOf, type Grant, type Held, type Role, type Rule, type State } from './state.js';

export interface Standing {
  roles: Role[];
  grants: Grant[];
}
/** A condition's value, for the role that is held. Undefined: it cannot be evaluated. */
export type Truth = (when: string, held?: Role) => boolean | undefined;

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

export function standing(
  s: State,
  subject: string,
  on: string,
  holders = selfAndGroups(s, subject),
): Standing {
  const above = chain(s, on);
  const counts = (row: Held) => holders.has(row.assignable) && above.includes(row.on);
  return {
    roles: s.entries.filter(counts).map((entry) => roleById(s, entry.role)),
    grants: s.grants.filter(counts),
  };
}

function matches(s: State, rule: Rule, allows: boolean, permission: string, truth: Truth, held?: Role) {
  if (specificity(s, rule.permission, permission) < 0) return false;
  return rule.when ? (truth(rule.when, held) ?? !allows) : true;
}

function verdict(s: State, role: Role, permission: string, truth: Truth, held: Role): string {
  const best = (rules: Rule[], allows: boolean) =>
    Math.max(
      -1,
      ...rules
        .filter((rule) => matches(s, rule, allows, permission, truth, held))
        .map((rule) => specificity(s, rule.permission, permission)),
    );
  const [allow, forbid] = [best(role.allow, true), best(role.forbid, false)];
  if (allow >= 0 || forbid >= 0) return allow > forbid ? 'ROLE_ALLOW' : 'ROLE_FORBID';
  return together(role.includes.map((id) => verdict(s, roleById(s, id), permission, truth, held)));
}

const together = (verdicts: string[]) =>
  ['ROLE_ALLOW', 'ROLE_FORBID'].find((reason) => verdicts.includes(reason)) ?? 'NO_RULE';

export const isSuspended = ({ roles }: Standing) => roles.some((role) => role.suspends);
export const isYes = (reason: string) => ['BYPASS', 'DIRECT_ALLOW', 'ROLE_ALLOW'].includes(reason);

/** The seven steps, for one permission. */
export function reasonFor(s: State, held: Standing, permission: string, truth: Truth, known = true) {
  const granted = (effect: string) =>
    held.grants.some(
      (grant) => grant.effect === effect && matches(s, grant, effect === 'ALLOW', permission, truth),
    );
  if (isSuspended(held)) return 'SUSPENDED';
  if (!known) return 'UNKNOWN_PERMISSION';
  if (held.roles.some((role) => role.bypass)) return 'BYPASS';
  if (granted('DENY')) return 'DIRECT_DENY';
  if (granted('ALLOW')) return 'DIRECT_ALLOW';
  return together(held.roles.map((role) => verdict(s, role, permission, truth, role)));
}

export interface Question {
  subject: string;
  on: string;
  claims?: object;
  resource?: object;
  context?: object;
}

function truthOf(s: State, { subject, on, claims, resource, context = {} }: Question): Truth {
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

/** A name that stands for several permissions may give the reason of any that decides. */
export function check(
  s: State,
  question: Question & { permission: string },
  held = standing(s, question.subject, question.on),
  known = catalogue(s, question.on),
) {
  const truth = truthOf(s, question);
  const reasons = standsFor(s, question.permission).map((name) =>
    reasonFor(s, held, name, truth, known.includes(name)),
  );
  const allowed = reasons.every(isYes);
  return { allowed, reasons: reasons.filter((reason) => isYes(reason) === allowed) };
}

export function permissionsOf(s: State, question: Question) {
  const held = standing(s, question.subject, question.on);
  return catalogue(s, question.on).filter((name) => isYes(reasonFor(s, held, name, truthOf(s, question))));
}

export function hasRole(s: State, { subject, on, name, anyOf, allOf, atLeast }: any): boolean {
  const held = standing(s, subject, on);
  const holds = (name: string) => held.roles.includes(roleNamed(s, name, on)!);
  if (isSuspended(held)) return false;
  if (atLeast) return held.roles.some((role) => role.level >= (roleNamed(s, atLeast, on)?.level ?? Infinity));
  return allOf ? allOf.every(holds) : (anyOf ?? [name]).some(holds);
}
