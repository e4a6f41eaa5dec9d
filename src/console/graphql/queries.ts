import { pagedQuery, query, type Call, type Connection, type PageArgs } from './call.js';
import type {
  Access,
  Activity,
  Decision,
  Grant,
  Permission,
  Role,
  RolePermission,
  RosterEntry,
  ScopeNode,
  WithRef,
} from './types.js';

/** A role's rules are not selected, because there may be thousands. */
const ROLE_FIELDS = 'name title description level owner includes bypass suspends readOnly';
const SCOPE_FIELDS = 'ref isGroup tenant { ref name }';
const DECISION_FIELDS = `allowed reason explanation
  source { via on role includes rule { permission when } conditionError }`;

export const viewer = (): Call<WithRef | null> => query('viewer', {}, 'ref');

export const tenantsOf = (
  subject: string,
  pageArgs: PageArgs,
): Call<Connection<{ ref: string; name: string; ancestors: WithRef[] }>> =>
  pagedQuery('tenantsOf', { subject: ['Ref!', subject] }, pageArgs, 'ref name ancestors { ref }');

export const tenant = (ref: string): Call<{ ref: string; name: string } | null> =>
  query('tenant', { ref: ['Ref!', ref] }, 'ref name');

export const roleable = (ref: string): Call<ScopeNode | null> =>
  query('roleable', { ref: ['Ref!', ref] }, `${SCOPE_FIELDS} ancestors { ${SCOPE_FIELDS} }`);

export const roleables = (input: object, pageArgs: PageArgs): Call<Connection<ScopeNode>> =>
  pagedQuery('roleables', { input: ['RoleableFilter!', input] }, pageArgs, SCOPE_FIELDS);

export const roster = (input: object, pageArgs: PageArgs): Call<Connection<RosterEntry>> =>
  pagedQuery(
    'roster',
    { input: ['RosterFilter!', input] },
    pageArgs,
    `assignable { ref } role { ${ROLE_FIELDS} } on expiresAt`,
  );

export const members = (ref: string, pageArgs: PageArgs): Call<Connection<WithRef>> =>
  pagedQuery('members', { tenant: ['Ref!', ref] }, pageArgs, 'ref');

export const grants = (input: object, pageArgs: PageArgs): Call<Connection<Grant>> =>
  pagedQuery(
    'grants',
    { input: ['GrantFilter!', input] },
    pageArgs,
    'assignable { ref } permission on effect when expiresAt',
  );

export const roles = (on: string): Call<Role[]> => query('roles', { on: ['Ref!', on] }, ROLE_FIELDS);

export const rolesOf = (subject: string, on: string): Call<Role[]> =>
  query('rolesOf', { subject: ['Ref!', subject], on: ['Ref!', on] }, ROLE_FIELDS);

export const assignableRoles = (on: string, expiresAt: string | null): Call<Role[]> =>
  query('assignableRoles', { on: ['Ref!', on], expiresAt: ['DateTime', expiresAt] }, ROLE_FIELDS);

export const permissions = (on: string, search: string, pageArgs: PageArgs): Call<Connection<Permission>> =>
  pagedQuery(
    'permissions',
    { on: ['Ref!', on], search: ['String', search] },
    pageArgs,
    'name title description',
  );

export const matrix = (
  on: string,
  search: string,
  pageArgs: PageArgs,
): Call<Connection<Permission & { roles: RolePermission[] }>> =>
  pagedQuery(
    'permissions',
    { on: ['Ref!', on], search: ['String', search] },
    pageArgs,
    `name title description
      roles(on: $on) { role { name owner } effect rule { permission when } direct inheritedFrom conditional }`,
  );

export const check = (input: object): Call<Decision> =>
  query('check', { input: ['CheckInput!', input] }, DECISION_FIELDS);

export const checkMany = (inputs: object[]): Call<Decision[]> =>
  query('checkMany', { inputs: ['[CheckInput!]!', inputs] }, DECISION_FIELDS);

export const allowedMany = (inputs: object[]): Call<{ allowed: boolean }[]> =>
  query('checkMany', { inputs: ['[CheckInput!]!', inputs] }, 'allowed');

export const permissionsOf = (subject: string, on: string): Call<string[]> =>
  query('permissionsOf', { input: ['PermissionsOfInput!', { subject, on }] });

export const subjectsWith = (input: object, pageArgs: PageArgs): Call<Connection<WithRef>> =>
  pagedQuery('subjectsWith', { input: ['SubjectsWithInput!', input] }, pageArgs, 'ref');

export const accessOf = (input: object, pageArgs: PageArgs): Call<Connection<Access>> =>
  pagedQuery(
    'accessOf',
    { input: ['AccessOfInput!', input] },
    pageArgs,
    'on roles permissions permissionCount',
  );

export const activity = (input: object, pageArgs: PageArgs): Call<Connection<Activity>> =>
  pagedQuery(
    'activity',
    { input: ['ActivityFilter!', input] },
    pageArgs,
    'id at actor action kind on target before after',
  );

export const changes = (input: object, after: string | null): Call<{ cursor: string }> => ({
  ...query('changes', { input: ['ActivityFilter!', input], after: ['String', after] }, 'cursor'),
  kind: 'subscription',
});
