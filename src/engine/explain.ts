import { quote } from '../model/errors.js';
import type { DecisionSource, Rule } from '../model/results.js';
import type { Evaluation } from './conditions.js';
import type { Ruling } from './decide.js';
import { withIncluded } from './match-rule.js';
import { groupsTo } from './subject.js';

export function sourceOf({ held, rule }: Ruling, { evaluated }: Evaluation): DecisionSource | null {
  if (held === undefined) return null;
  const role = 'role' in held ? held.role : null;
  const deciding = 'grant' in held ? held.grant : rule;
  const outcome = evaluated?.find((each) => each.rule === deciding && each.role === role)?.outcome;
  const included = role && rule ? withIncluded(role, held.on).get(rule.role) : undefined;
  return {
    via: groupsTo(held.source),
    on: held.on.ref,
    role: role?.name ?? null,
    includes: included?.map(({ name }) => name) ?? [],
    rule: deciding ? { permission: deciding.permission, when: deciding.when } : null,
    conditionError: typeof outcome === 'object' ? outcome.error : null,
  };
}

/** One sentence: the answer, then the entry, group, role and rule that gave it. */
export function explain(ruling: Ruling, evaluation: Evaluation): string {
  const { subject, scope } = evaluation.standing;
  const verb = ruling.allowed ? 'has' : 'does not have';
  return `${subject.principal.ref} ${verb} ${quote(ruling.permission)} on ${scope.ref}: ${grounds(ruling, evaluation)}.`;
}

function grounds(ruling: Ruling, evaluation: Evaluation): string {
  const source = sourceOf(ruling, evaluation);
  if (source === null) return whyNothing(ruling, evaluation);
  const where = `on ${source.on}${source.via.length > 0 ? ` through ${source.via.join(' in ')}` : ''}`;
  const failure =
    source.conditionError === null
      ? ''
      : `, and its condition counts as met because it could not be evaluated (${source.conditionError})`;
  const role = `the role ${quote(source.role)}, held ${where},`;
  if (source.rule === null) return `${role} ${ruling.allowed ? 'has bypass' : 'suspends them'}`;
  if (source.role === null) {
    return `a grant held ${where} ${ruling.allowed ? 'allows' : 'denies'} ${describe(source.rule)}${failure}`;
  }
  const included = source.includes.map((name) => ` includes ${quote(name)}, which`).join('');
  return `${role}${included} ${ruling.allowed ? 'allows' : 'forbids'} ${describe(source.rule)}${failure}`;
}

function whyNothing({ reason }: Ruling, { standing: { scope, roles }, evaluated }: Evaluation): string {
  if (reason === 'UNKNOWN_PERMISSION') {
    return scope.parent && !scope.typeSpec
      ? `the policy has no type ${quote(scope.type)}`
      : 'the catalogue there has no such permission';
  }
  const missed = evaluated?.findLast(({ allows, outcome }) => allows && outcome !== true);
  if (missed) {
    const { role, rule, outcome } = missed;
    const cause = typeof outcome === 'object' ? `could not be evaluated (${outcome.error})` : 'is not met';
    return `${role ? `the role ${quote(role.name)}` : 'a grant'} allows ${describe(rule)}, but that condition ${cause}`;
  }
  return roles.length === 0
    ? 'they hold no role there, and no grant allows it'
    : 'none of the roles or grants that they hold there allows it';
}

function describe({ permission, when }: Rule): string {
  return quote(permission) + (when === null ? '' : ` when ${when.replace(/\s+/g, ' ').trim()}`);
}
