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

export type RoleParts = Partial<Omit<Parsed<'createRole'>, 'name' | 'owner'>>;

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

/** A role's spec with the given parts replaced, once they have been checked. Null clears a title, description or types. */
export function withParts(
  base: RoleSpec,
  parts: RoleParts,
  owner: Scope,
  limits: Limits,
  idOf: (name: string) => string,
): RoleSpec {
  const cleared = <Value>(given: Value | null | undefined, old: Value | null): Value | null =>
    given === undefined ? old : given;
  const spec: RoleSpec = {
    name: base.name,
    title: cleared(parts.title, base.title),
    description: cleared(parts.description, base.description),
    level: parts.level ?? base.level,
    types: cleared<readonly string[]>(parts.types && unique(parts.types), base.types),
    includes: parts.includes ? unique(parts.includes.map(idOf)) : base.includes,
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
  // A rule that is kept may name what the policy has lost. That must not block every other edit.
  const old = new Set([...base.allow, ...base.forbid].map(keyOfRule));
  for (const rule of rules) if (!old.has(keyOfRule(rule))) requireRule(owner, rule);
  return spec;
}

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

function keyOfRule({ permission, when }: Rule): string {
  return when === null ? permission : joinKey(permission, when);
}

function distinct(rules: readonly Rule[]): Rule[] {
  return [...new Map(rules.map((rule) => [keyOfRule(rule), rule])).values()];
}
