import { paged, query, type Call, type Page, type Slice } from './call.js';
import type {
  Access,
  Activity,
  Decision,
  Entry,
  Grant,
  Named,
  Node,
  Permission,
  Role,
  Stance,
} from './types.js';

/** A role's rules are left out: there may be thousands. */
const ROLE = 'name title description level owner includes bypass suspends readOnly';
const NODE = 'ref isGroup tenant { ref name }';
const DECISION = `allowed reason explanation
  source { via on role includes rule { permission when } conditionError }`;

export const viewer = (): Call<Named | null> => query('viewer', {}, 'ref');

export const tenantsOf = (
  subject: string,
  slice: Slice,
): Call<Page<{ ref: string; name: string; ancestors: Named[] }>> =>
  paged('tenantsOf', { subject: ['Ref!', subject] }, slice, 'ref name ancestors { ref }');

export const tenant = (ref: string): Call<{ ref: string; name: string } | null> =>
  query('tenant', { ref: ['Ref!', ref] }, 'ref name');

export const roleable = (ref: string): Call<Node | null> =>
  query('roleable', { ref: ['Ref!', ref] }, `${NODE} ancestors { ${NODE} }`);

export const roleables = (input: object, slice: Slice): Call<Page<Node>> =>
  paged('roleables', { input: ['RoleableFilter!', input] }, slice, NODE);

export const roster = (input: object, slice: Slice): Call<Page<Entry>> =>
  paged(
    'roster',
    { input: ['RosterFilter!', input] },
    slice,
    `assignable { ref } role { ${ROLE} } on expiresAt`,
  );

export const members = (ref: string, slice: Slice): Call<Page<Named>> =>
  paged('members', { tenant: ['Ref!', ref] }, slice, 'ref');

export const grants = (input: object, slice: Slice): Call<Page<Grant>> =>
  paged(
    'grants',
    { input: ['GrantFilter!', input] },
    slice,
    'assignable { ref } permission on effect when expiresAt',
  );

export const roles = (on: string): Call<Role[]> => query('roles', { on: ['Ref!', on] }, ROLE);

export const rolesOf = (subject: string, on: string): Call<Role[]> =>
  query('rolesOf', { subject: ['Ref!', subject], on: ['Ref!', on] }, ROLE);

export const assignableRoles = (on: string, expiresAt: string | null): Call<Role[]> =>
  query('assignableRoles', { on: ['Ref!', on], expiresAt: ['DateTime', expiresAt] }, ROLE);

export const permissions = (on: string, search: string, slice: Slice): Call<Page<Permission>> =>
  paged('permissions', { on: ['Ref!', on], search: ['String', search] }, slice, 'name title description');

export const matrix = (
  on: string,
  search: string,
  slice: Slice,
): Call<Page<Permission & { roles: Stance[] }>> =>
  paged(
    'permissions',
    { on: ['Ref!', on], search: ['String', search] },
    slice,
    `name title description
      roles(on: $on) { role { name owner } effect rule { permission when } direct inheritedFrom conditional }`,
  );

export const check = (input: object): Call<Decision> =>
  query('check', { input: ['CheckInput!', input] }, DECISION);

export const checkMany = (inputs: object[]): Call<Decision[]> =>
  query('checkMany', { inputs: ['[CheckInput!]!', inputs] }, DECISION);

export const allowedMany = (inputs: object[]): Call<{ allowed: boolean }[]> =>
  query('checkMany', { inputs: ['[CheckInput!]!', inputs] }, 'allowed');

export const permissionsOf = (subject: string, on: string): Call<string[]> =>
  query('permissionsOf', { input: ['PermissionsOfInput!', { subject, on }] });

export const subjectsWith = (input: object, slice: Slice): Call<Page<Named>> =>
  paged('subjectsWith', { input: ['SubjectsWithInput!', input] }, slice, 'ref');

export const accessOf = (input: object, slice: Slice): Call<Page<Access>> =>
  paged('accessOf', { input: ['AccessOfInput!', input] }, slice, 'on roles permissions permissionCount');

export const activity = (input: object, slice: Slice): Call<Page<Activity>> =>
  paged(
    'activity',
    { input: ['ActivityFilter!', input] },
    slice,
    'id at actor action kind on target before after',
  );

export const changes = (input: object, after: string | null): Call<{ cursor: string }> => ({
  ...query('changes', { input: ['ActivityFilter!', input], after: ['String', after] }, 'cursor'),
  kind: 'subscription',
});
