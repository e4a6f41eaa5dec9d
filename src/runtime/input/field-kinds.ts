import { z } from 'zod';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { RostraError } from '../../model/errors.js';
import type { JsonObject } from '../../model/json.js';
import type { Limits } from '../../model/limits.js';
import { permissionNameProblem, roleNameProblem } from '../../model/names.js';
import { GLOBAL, TENANT, isTypeName, typeOf } from '../../model/refs.js';
import type { Rule } from '../../model/results.js';
import { anyObject, checked, instant, longText, object, shortText, storedJson } from './validators.js';

/**
 * The kinds of value that a field of an input can hold, each with its validator. A GraphQL type says too little:
 * a `Ref` may have to be a tenant, and a `String` may have to be a valid name for a new role.
 */
export interface FieldKinds {
  /** `global`, or `type:id`. Like the next two, it is parsed to its canonical spelling. */
  readonly scope: z.ZodType<string>;
  /** `type:id`. */
  readonly ref: z.ZodType<string>;
  /** `tenant:id`. */
  readonly tenant: z.ZodType<string>;
  /** A name to look up, or a short label. */
  readonly name: z.ZodType<string>;
  readonly names: z.ZodType<string[]>;
  /** At least one name. */
  readonly someNames: z.ZodType<string[]>;
  /** These three are validated as names are. With a typed policy, they take only its roles. */
  readonly role: z.ZodType<string>;
  readonly roles: z.ZodType<string[]>;
  readonly someRoles: z.ZodType<string[]>;
  /** A permission or a wildcard. With a typed policy, it takes only its permissions. */
  readonly pattern: z.ZodType<string>;
  /** These two take any text, since an unknown name in a check is a no, and not an error. */
  readonly roleToCheck: z.ZodType<string>;
  readonly permissionToCheck: z.ZodType<string>;
  readonly newRoleName: z.ZodType<string>;
  readonly newPermissionName: z.ZodType<string>;
  readonly typeName: z.ZodType<string>;
  /** Free text of up to 255 characters. */
  readonly line: z.ZodType<string>;
  /** Free text of up to 4,000 characters. */
  readonly paragraph: z.ZodType<string>;
  /** The source of a CEL condition. It is compiled later, by the operation. */
  readonly condition: z.ZodType<string>;
  /** A role's rules. The `rules` limit bounds them, once they are joined with those that the role keeps. */
  readonly rules: z.ZodType<Rule[]>;
  /** An object to store. It is copied, and must fit the `attributeBytes` limit. */
  readonly storedJson: z.ZodType<JsonObject>;
  /** An object that only conditions read. It is not copied. */
  readonly conditionData: z.ZodType<object>;
  readonly instant: z.ZodType<Date>;
  readonly boolean: z.ZodType<boolean>;
  /** A whole number that is not negative. */
  readonly count: z.ZodType<number>;
  readonly level: z.ZodType<number>;
  readonly minHolders: z.ZodType<number>;
}

export type FieldKind = keyof FieldKinds;

/**
 * The kind of a field, by its GraphQL type and then its name; `*` is for any other name. An operation's declaration
 * overrides it in `fields`. Enums need no kind.
 */
export const DEFAULT_KINDS: Readonly<Record<string, Readonly<Record<string, FieldKind>>>> = {
  Ref: {
    '*': 'ref',
    on: 'scope',
    within: 'scope',
    parent: 'scope',
    owner: 'scope',
    target: 'scope',
    tenant: 'tenant',
  },
  String: {
    '*': 'name',
    role: 'role',
    type: 'typeName',
    title: 'line',
    search: 'line',
    description: 'paragraph',
    when: 'condition',
  },
  '[String!]': { '*': 'names', roles: 'roles', anyOf: 'someNames', allOf: 'someNames', types: 'someNames' },
  '[RuleInput!]': { '*': 'rules' },
  JSONObject: {
    '*': 'storedJson',
    claims: 'conditionData',
    resource: 'conditionData',
    context: 'conditionData',
  },
  Int: { '*': 'count', level: 'level', minHolders: 'minHolders' },
  ID: { '*': 'name' },
  DateTime: { '*': 'instant' },
  Boolean: { '*': 'boolean' },
};

export function buildFieldKinds(policy: CompiledPolicy, limits: Limits): FieldKinds {
  const names = z.array(shortText).max(limits.batch);
  const someNames = names.min(1);
  const condition = longText(10_000);
  const rule = z.preprocess(
    (value) => (typeof value === 'string' ? { permission: value } : value),
    object({ permission: shortText, when: condition.nullish().transform((text) => text ?? null) }),
  );
  return {
    scope: refWhere(policy, () => false),
    ref: refWhere(policy, (ref) => ref === GLOBAL && 'It must be type:id; "global" is only the root scope'),
    tenant: refWhere(policy, (ref) =>
      policy.spec.tenancy === 'off'
        ? 'The policy says "tenancy: off", so there are no tenants'
        : typeOf(ref) !== TENANT && `${ref} is not a tenant: write tenant:id`,
    ),
    name: shortText,
    names,
    someNames,
    role: shortText,
    roles: names,
    someRoles: someNames,
    pattern: shortText,
    roleToCheck: z.string(),
    permissionToCheck: z.string(),
    newRoleName: checked(roleNameProblem),
    newPermissionName: checked(permissionNameProblem),
    typeName: checked((text) => (isTypeName(text) ? undefined : 'is not the name of a type')),
    line: longText(255),
    paragraph: longText(4000),
    condition,
    rules: z.array(rule),
    storedJson: storedJson(limits),
    conditionData: anyObject,
    instant,
    boolean: z.boolean(),
    count: z.int().min(0),
    level: z.int().min(0).max(1_000_000),
    minHolders: z.int().min(0).max(1000),
  };
}

/** A validator that parses a ref, and refuses it if `findProblem` returns a message. */
function refWhere(policy: CompiledPolicy, findProblem: (ref: string) => string | false): z.ZodType<string> {
  return z.string().transform((text, context) => {
    let message: string | false;
    try {
      const ref = policy.parseRef(text);
      if (!(message = findProblem(ref))) return ref;
    } catch (error) {
      if (!(error instanceof RostraError)) throw error;
      message = error.message;
    }
    context.issues.push({ code: 'custom', input: text, message });
    return z.NEVER;
  });
}
