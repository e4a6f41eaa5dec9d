import { z } from 'zod';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { RostraError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import { permissionNameProblem, roleNameProblem } from '../../model/names.js';
import { GLOBAL, TENANT, isTypeName, typeOf } from '../../model/refs.js';
import { anyObject, checked, instant, shortText, object, longText, storedJson } from './validators.js';

export type Inputs = ReturnType<typeof schemasOf>;

/** The input of an operation once it has been checked, with its refs in their canonical spelling. */
export type Parsed<Name extends keyof Inputs> = z.output<Inputs[Name]>;

export function inputsOf(policy: CompiledPolicy, limits: Limits): Inputs {
  return schemasOf(policy, limits);
}

function or<Schema extends z.ZodType>(schema: Schema, fallback: NonNullable<z.output<Schema>>) {
  return schema.nullish().transform((value) => value ?? fallback);
}

function schemasOf(policy: CompiledPolicy, limits: Limits) {
  const refWhere = (problemOf: (ref: string) => string | false) =>
    z.string().transform((text, context) => {
      let message: string | false;
      try {
        const ref = policy.parseRef(text);
        if (!(message = problemOf(ref))) return ref;
      } catch (error) {
        if (!(error instanceof RostraError)) throw error;
        message = error.message;
      }
      context.issues.push({ code: 'custom', input: text, message });
      return z.NEVER;
    });
  const scope = refWhere(() => false);
  const ref = refWhere((ref) => ref === GLOBAL && 'It must be type:id; "global" is only the root scope');
  const tenant = refWhere((ref) =>
    policy.spec.tenancy === 'off'
      ? 'The policy says "tenancy: off", so there are no tenants'
      : typeOf(ref) !== TENANT && `${ref} is not a tenant: write tenant:id`,
  );
  const type = checked((text) => (isTypeName(text) ? undefined : 'is not the name of a type'));
  const json = storedJson(limits);
  const names = z.array(shortText).max(limits.batch);
  const someNames = names.min(1);
  const effect = z.enum(['ALLOW', 'DENY']);
  const when = longText(10_000).nullish();
  const described = { title: longText(255).nullish(), description: longText(4000).nullish() };

  const owned = { name: shortText, owner: scope };
  const named = { name: shortText, on: scope };
  const asked = { subject: ref, on: scope };
  const pair = { assignable: ref, on: scope };
  const context = anyObject.nullish();
  const tenantParts = {
    slug: shortText.nullish(),
    name: shortText.nullish(),
    parent: scope.nullish(),
    attributes: json.nullish(),
  };
  const holdings = {
    on: scope.nullish(),
    within: scope.nullish(),
    assignable: ref.nullish(),
    inherited: or(z.boolean(), false),
  };

  const rule = z.preprocess(
    (value) => (typeof value === 'string' ? { permission: value } : value),
    object({ permission: shortText, when: when.transform((text) => text ?? null) }),
  );
  const rules = { allow: z.array(rule).nullish(), forbid: z.array(rule).nullish() };
  const roleParts = {
    ...described,
    ...rules,
    level: z.int().min(0).max(1_000_000).nullish(),
    types: someNames.nullish(),
    includes: names.nullish(),
    attributes: json.nullish(),
    bypass: z.boolean().nullish(),
    suspends: z.boolean().nullish(),
    minHolders: z.int().min(0).max(1000).nullish(),
  };
  const roleName = checked(roleNameProblem);
  const permissionName = checked(permissionNameProblem);

  return {
    page: object({
      first: z.int().min(0).nullish(),
      after: z.string().nullish(),
      count: z.boolean().nullish(),
    }),
    session: object({
      subject: ref.nullable(),
      tenant: tenant.nullish(),
      claims: context,
      roles: z.array(z.unknown()).nullish(),
      expiresAt: instant.nullish(),
    }),
    warm: object({ subjects: z.array(ref).nullish(), scopes: z.array(scope).nullish() }),
    ref: object({ ref }),
    on: object({ on: scope }),
    owned: object(owned),
    named: object(named),

    asked: object(asked),
    hasRole: object({
      ...asked,
      name: z.string().nullish(),
      anyOf: someNames.nullish(),
      allOf: someNames.nullish(),
      atLeast: z.string().nullish(),
    }),
    permissionsOf: object({ ...asked, context }),
    roleablesFor: object({ subject: ref, permission: z.string(), type, within: or(scope, GLOBAL), context }),
    accessOf: object({
      subject: ref,
      within: or(scope, GLOBAL),
      permissionsEach: z.number().int().min(0).nullish(),
      context,
    }),
    subjectsWith: object({ permission: z.string(), on: scope, type: or(type, 'user'), context }),

    tenantRef: object({ ref: tenant }),
    tenantsOf: object({ subject: ref }),
    members: object({ tenant }),
    createTenant: object({ ref: tenant, ...tenantParts, creator: ref.nullish() }),
    updateTenant: object({ ref: tenant, ...tenantParts }),
    addMember: object({ tenant, assignable: ref, role: shortText.nullish() }),
    removeMember: object({ tenant, assignable: ref }),

    roleables: object({
      parent: scope.nullish(),
      within: scope.nullish(),
      type: type.nullish(),
      search: longText(255).nullish(),
    }),
    createRoleable: object({ ref, parent: scope, attributes: json.nullish(), creator: ref.nullish() }),
    updateRoleable: object({ ref, parent: scope.nullish(), attributes: json.nullish() }),
    updateAssignable: object({ ref, attributes: json }),
    resetAssignable: object({
      ref,
      within: or(scope, GLOBAL),
      roles: or(z.boolean(), true),
      grants: or(z.boolean(), true),
    }),

    permissions: object({ on: scope, search: longText(255).nullish() }),
    createPermission: object({
      name: permissionName,
      owner: scope,
      crud: or(z.boolean(), false),
      ...described,
    }),
    updatePermission: object({ ...owned, newName: permissionName.nullish(), ...described }),

    assignableRoles: object({ on: scope, expiresAt: instant.nullish() }),
    rolePermissions: object({
      ...named,
      effect: z.enum(['ALLOW', 'FORBID']).nullish(),
      direct: z.boolean().nullish(),
    }),
    roleAllows: object({
      ...named,
      permission: shortText.nullish(),
      anyOf: someNames.nullish(),
      allOf: someNames.nullish(),
    }),
    compareRoles: object({ ...named, to: shortText }),
    createRole: object({ name: roleName, owner: scope, ...roleParts }),
    updateRole: object({ ...owned, newName: roleName.nullish(), ...roleParts }),
    changeRules: object({ ...owned, ...rules, remove: names.nullish() }),

    roster: object({ ...holdings, role: shortText.nullish() }),
    assignRole: object({ ...pair, role: shortText.nullish(), expiresAt: instant.nullish() }),
    revokeRole: object({ ...pair, role: shortText.nullish() }),
    changeRole: object({ ...pair, from: shortText.nullish(), to: shortText, expiresAt: instant.nullish() }),
    syncRoles: object({ ...pair, roles: names }),
    clearTenantRoster: object({ tenant, keep: names.nullish() }),

    grants: object({ ...holdings, permission: shortText.nullish(), effect: effect.nullish() }),
    grantPermission: object({
      ...pair,
      permission: shortText,
      effect: or(effect, 'ALLOW'),
      when,
      expiresAt: instant.nullish(),
    }),
    revokePermission: object({ ...pair, permission: shortText }),

    activity: object({
      within: or(scope, GLOBAL),
      actor: ref.nullish(),
      target: scope.nullish(),
      action: shortText.nullish(),
      kind: z
        .enum([
          'ENTRY',
          'GRANT',
          'MEMBER',
          'ROLEABLE',
          'ROLE',
          'PERMISSION',
          'ASSIGNABLE',
          'API_KEY',
          'CUSTOM',
        ])
        .nullish(),
      since: instant.nullish(),
      until: instant.nullish(),
    }),
    resume: object({ after: z.string().nullish() }),
    logActivity: object({
      on: scope,
      action: shortText,
      target: scope.nullish(),
      data: json.nullish(),
      actor: ref.nullish(),
    }),

    apiKeys: object({ assignable: ref.nullish() }),
    createApiKey: object({ assignable: ref, name: shortText.nullish(), expiresAt: instant.nullish() }),
    revokeApiKey: object({ id: shortText }),
  };
}
