import { randomUUID } from 'node:crypto';
import type { DefinedRole } from '../../engine/defined-role.js';
import { expandIncludes } from '../../engine/match-rule.js';
import type { Scope } from '../../engine/scope.js';
import { joinKey, unique } from '../../model/collections.js';
import { RostraError, badInput, quote } from '../../model/errors.js';
import { requireWithin, type Limits } from '../../model/limits.js';
import { STORED_ROLE_MARK } from '../../model/names.js';
import { GLOBAL } from '../../model/refs.js';
import type { Rule } from '../../model/results.js';
import { didYouMean } from '../../model/suggest.js';
import type { RoleSpec } from '../../policy/types.js';
import type { Parsed } from '../../runtime/input/schemas.js';
import { requireRule } from '../../runtime/look-up.js';

export type RoleParts = Partial<Omit<Parsed<'updateRole'>, 'name' | 'owner' | 'newName'>>;

export function newRoleId(): string {
  return STORED_ROLE_MARK + randomUUID();
}

export function blankRole(name: string): RoleSpec {
  const empty = { includes: [], allow: [], forbid: [], attributes: {} };
  return {
    name,
    title: null,
    description: null,
    level: 0,
    types: null,
    ...empty,
    bypass: false,
    suspends: false,
    minHolders: 0,
  };
}

export function nameTaken(name: string, taken: string, scope: Scope): RostraError {
  return new RostraError(
    'CONFLICT',
    `The name ${quote(name)} is taken: the role ${quote(taken)} is visible on ${scope.ref}.`,
  );
}

/** Validates the given parts, and returns the spec with them replaced. Null clears a title, a description or `types`. */
export function withParts(
  base: RoleSpec,
  parts: RoleParts,
  owner: Scope,
  limits: Limits,
  getId: (name: string) => string,
): RoleSpec {
  const replaceOrClear = <Value>(given: Value | null | undefined, old: Value | null): Value | null =>
    given === undefined ? old : given;
  const spec: RoleSpec = {
    name: base.name,
    title: replaceOrClear(parts.title, base.title),
    description: replaceOrClear(parts.description, base.description),
    level: parts.level ?? base.level,
    types: replaceOrClear<readonly string[]>(parts.types && unique(parts.types), base.types),
    includes: parts.includes ? unique(parts.includes.map(getId)) : base.includes,
    allow: distinct(parts.allow ?? base.allow),
    forbid: distinct(parts.forbid ?? base.forbid),
    attributes: parts.attributes ?? base.attributes,
    bypass: parts.bypass ?? base.bypass,
    suspends: parts.suspends ?? base.suspends,
    minHolders: parts.minHolders ?? base.minHolders,
  };
  if (spec.bypass && spec.suspends) throw badInput('A role cannot both have bypass and suspend.');

  const known = [GLOBAL, ...owner.policy.spec.types.keys()];
  const unknown = parts.types?.find((type) => !known.includes(type));
  if (unknown !== undefined)
    throw new RostraError(
      'NOT_FOUND',
      `The policy has no type ${quote(unknown)}.${didYouMean(unknown, known)}`,
    );

  const rules = [...spec.allow, ...spec.forbid];
  requireWithin(limits, 'rules', rules.length, 'The number of rules');
  requireWithin(
    limits,
    'conditions',
    rules.filter(({ when }) => when !== null).length,
    'The number of conditions',
  );
  // Only new rules are validated. An old one may name a permission that is gone, which must not block other edits.
  const old = new Set([...base.allow, ...base.forbid].map(toRuleKey));
  for (const rule of rules) if (!old.has(toRuleKey(rule))) requireRule(owner, rule);
  return spec;
}

/** Throws if the role includes itself, or if its includes nest too deep. */
export function checkIncludes(role: DefinedRole, owner: Scope, limits: Limits): void {
  for (const [included, path] of expandIncludes(role, owner)) {
    if (included !== role && included.id === role.id) {
      const circle = [role, ...path].map(({ name }) => quote(name)).join(' includes ');
      throw new RostraError('CONFLICT', `A role cannot include itself: ${circle}.`);
    }
    requireWithin(
      limits,
      'groupDepth',
      path.length,
      `The depth of the roles that ${quote(role.name)} includes`,
    );
  }
}

function toRuleKey({ permission, when }: Rule): string {
  return when === null ? permission : joinKey(permission, when);
}

function distinct(rules: readonly Rule[]): Rule[] {
  return [...new Map(rules.map((rule) => [toRuleKey(rule), rule])).values()];
}
