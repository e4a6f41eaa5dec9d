import { textProblem } from './refs.js';

export const CRUD_ACTIONS = ['create', 'read', 'update', 'delete'] as const;

export const BUILT_IN_PERMISSIONS = {
  'authz:tenants:write': 'Create, change and delete tenants',
  'authz:members:write': 'Add and remove members',
  'authz:roleables:write': 'Create, change, move and delete roleables',
  'authz:roles:write': 'Create, change and delete roles',
  'authz:permissions:write': 'Create, change and delete permissions',
  'authz:assignables:write': "Change assignables' attributes",
  'authz:roster:write': 'Assign and revoke roles',
  'authz:grants:write': 'Give and take direct grants and denies',
  'authz:roster:read': 'See members, roster entries and grants',
  'authz:roles:read': 'See roles and permissions',
  'authz:activity:read': 'See the activity log',
  'authz:decisions:read': 'Ask what someone else may do',
} as const;

export type BuiltInPermission = keyof typeof BUILT_IN_PERMISSIONS;

/** The first character of a stored role's id. No role's name may start with it, so ids and names never collide. */
export const STORED_ROLE_MARK = '#';

/** The permissions that a declaration makes: four for a CRUD name, else the name itself. */
export function permissionsMadeBy({
  name,
  crud,
}: {
  readonly name: string;
  readonly crud: boolean;
}): string[] {
  return crud ? CRUD_ACTIONS.map((action) => `${name}:${action}`) : [name];
}

/** The prefix that a wildcard matches: `posts:` for `posts:*`, and '' for `*`. It is undefined for a plain name. */
export function wildcardPrefix(pattern: string): string | undefined {
  return pattern === '*' || pattern.endsWith(':*') ? pattern.slice(0, -1) : undefined;
}

/** Removes differences of letter case and Unicode form. A new name must differ from others in its folded form. */
export function foldName(name: string): string {
  return name.normalize('NFKC').toUpperCase().toLowerCase();
}

/** Why a permission, CRUD name or alias cannot be declared under this name, or undefined when it can. */
export function permissionNameProblem(name: string): string | undefined {
  if (name.includes('*')) return 'cannot contain "*"';
  if (/^authz(:|$)/.test(foldName(name)))
    return 'cannot start with "authz", which the built-in permissions use';
  return (
    textProblem(name, 200) ?? (name.split(':').includes('') ? 'has an empty part beside a colon' : undefined)
  );
}

/** Why a role cannot have this name, or undefined when it can. */
export function roleNameProblem(name: string): string | undefined {
  return name.startsWith(STORED_ROLE_MARK)
    ? `cannot start with "${STORED_ROLE_MARK}"`
    : textProblem(name, 100);
}
