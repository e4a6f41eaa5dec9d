import { quote } from '../model/errors.js';
import type { DecisionSource, Rule } from '../model/results.js';
import type { ConditionEvaluator } from './conditions.js';
import type { PermissionResult } from './decide.js';
import { expandIncludes } from './match-rule.js';
import { listGroupChain } from './subject.js';

/** Describes the assignment and rule that decided a check. Returns null if no assignment decided it. */
export function buildDecisionSource(
  { assignment, rule }: PermissionResult,
  { evaluated }: ConditionEvaluator,
): DecisionSource | null {
  if (assignment === undefined) return null;
  const role = 'role' in assignment ? assignment.role : null;
  const deciding = 'grant' in assignment ? assignment.grant : rule;
  const result = evaluated?.find((each) => each.rule === deciding && each.role === role)?.result;
  const included = role && rule ? expandIncludes(role, assignment.on).get(rule.role) : undefined;
  return {
    via: listGroupChain(assignment.holderPath),
    on: assignment.on.ref,
    role: role?.name ?? null,
    includes: included?.map(({ name }) => name) ?? [],
    rule: deciding ? { permission: deciding.permission, when: deciding.when } : null,
    conditionError: typeof result === 'object' ? result.error : null,
  };
}

/** Returns one sentence that gives the result, and then the entry, group, role and rule that caused it. */
export function explain(result: PermissionResult, evaluator: ConditionEvaluator): string {
  const { subject, scope } = evaluator.assignments;
  const verb = result.allowed ? 'has' : 'does not have';
  return `${subject.principal.ref} ${verb} ${quote(result.permission)} on ${scope.ref}: ${explainReason(result, evaluator)}.`;
}

function explainReason(result: PermissionResult, evaluator: ConditionEvaluator): string {
  const source = buildDecisionSource(result, evaluator);
  if (source === null) return explainNoMatch(result, evaluator);
  const where = `on ${source.on}${source.via.length > 0 ? ` through ${source.via.join(' in ')}` : ''}`;
  const failure =
    source.conditionError === null
      ? ''
      : `, and its condition counts as met because it could not be evaluated (${source.conditionError})`;
  const role = `the role ${quote(source.role)}, held ${where},`;
  if (source.rule === null) return `${role} ${result.allowed ? 'has bypass' : 'suspends them'}`;
  if (source.role === null) {
    return `a grant held ${where} ${result.allowed ? 'allows' : 'denies'} ${describeRule(source.rule)}${failure}`;
  }
  const included = source.includes.map((name) => ` includes ${quote(name)}, which`).join('');
  return `${role}${included} ${result.allowed ? 'allows' : 'forbids'} ${describeRule(source.rule)}${failure}`;
}

function explainNoMatch(
  { reason }: PermissionResult,
  { assignments: { scope, roles }, evaluated }: ConditionEvaluator,
): string {
  if (reason === 'UNKNOWN_PERMISSION') {
    return scope.parent && !scope.typeSpec
      ? `the policy has no type ${quote(scope.type)}`
      : 'the catalogue there has no such permission';
  }
  const missed = evaluated?.findLast(({ allows, result }) => allows && result !== true);
  if (missed) {
    const { role, rule, result } = missed;
    const cause = typeof result === 'object' ? `could not be evaluated (${result.error})` : 'is not met';
    return `${role ? `the role ${quote(role.name)}` : 'a grant'} allows ${describeRule(rule)}, but that condition ${cause}`;
  }
  return roles.length === 0
    ? 'they hold no role there, and no grant allows it'
    : 'none of the roles or grants that they hold there allows it';
}

function describeRule({ permission, when }: Rule): string {
  return quote(permission) + (when === null ? '' : ` when ${when.replace(/\s+/g, ' ').trim()}`);
}
