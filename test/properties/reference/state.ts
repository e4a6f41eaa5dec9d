// The reference model is a second, simple implementation that the property tests compare Rostra with. It must
// share no code with src/. It keeps plain lists, and searches them again each time.

export interface Rule {
  permission: string;
  when?: string;
}
export interface Role {
  id: number;
  name: string;
  owner: string;
  readOnly: boolean;
  level: number;
  types: string[] | null;
  includes: number[];
  allow: Rule[];
  forbid: Rule[];
  attributes: object;
  bypass: boolean;
  suspends: boolean;
  minHolders: number;
}
export interface Assignment {
  assignable: string;
  on: string;
  /** The expiry in milliseconds, or `Infinity` if there is none. */
  until: number;
}
export type Entry = Assignment & { role: number };
export type Grant = Assignment & Rule & { effect: 'ALLOW' | 'DENY' };
export interface Permission {
  name: string;
  owner: string;
  crud: boolean;
  readOnly: boolean;
}
export interface State {
  policy: any;
  now: number;
  lastId: number;
  nodes: Record<string, { parent: string; attributes: object }>;
  attributes: Record<string, object>;
  members: { tenant: string; assignable: string }[];
  permissions: Permission[];
  roles: Role[];
  entries: Entry[];
  grants: Grant[];
}

export const BUILT_IN = [
  ...['tenants', 'members', 'roleables', 'roles', 'permissions', 'assignables', 'roster', 'grants'].map(
    (thing) => `authz:${thing}:write`,
  ),
  ...['roster', 'roles', 'activity', 'decisions'].map((thing) => `authz:${thing}:read`),
];

export const typeOf = (ref: string) => ref.split(':')[0]!;
export const getTypeSpec = (s: State, ref: string) => s.policy.types[typeOf(ref)] ?? {};
export const scopes = (s: State) => ['global', ...Object.keys(s.nodes)];
export const isTenant = (ref: string) => typeOf(ref) === 'tenant';
export const isGroup = (s: State, ref: string) => isTenant(ref) || getTypeSpec(s, ref).group === true;
export const roleById = (s: State, id: number) => s.roles.find((role) => role.id === id)!;

/** Returns the scope and then each of its ancestors. */
export function chain(s: State, ref: string): string[] {
  return ref === 'global' ? [ref] : [ref, ...chain(s, s.nodes[ref]?.parent ?? 'global')];
}
export const isWithin = (s: State, ref: string, top: string) => chain(s, ref).includes(top);
export const subtree = (s: State, top: string) => scopes(s).filter((ref) => isWithin(s, ref, top));
export const findTenant = (s: State, ref: string) => chain(s, ref).find(isTenant);

/** Returns the roles or permissions that the scope or an ancestor owns, with the outermost first. */
export function visible<Thing extends { owner: string }>(s: State, things: Thing[], on: string) {
  return chain(s, on)
    .reverse()
    .flatMap((scope) => things.filter((thing) => thing.owner === scope));
}
export const roleNamed = (s: State, name: string, on: string) =>
  visible(s, s.roles, on).find((role) => role.name === name);

export const expandCrud = ({ name, crud }: { name: string; crud?: boolean }) =>
  crud ? ['create', 'read', 'update', 'delete'].map((action) => `${name}:${action}`) : [name];

/** Returns the permissions that a name stands for: just that name, unless it is an alias or a CRUD name. */
export function expandName(s: State, name: string): string[] {
  const alias: string[] | undefined = s.policy.aliases[name];
  if (alias) return alias.flatMap((part) => expandName(s, part));
  return expandCrud(s.permissions.find((permission) => permission.name === name) ?? { name });
}

/** Returns how specifically a pattern matches a permission, or -1 if it does not match. */
export function specificity(s: State, pattern: string, permission: string) {
  if (pattern.endsWith('*')) return permission.startsWith(pattern.slice(0, -1)) ? pattern.length : -1;
  const related = permission.startsWith(pattern) || s.policy.aliases[pattern];
  return related && expandName(s, pattern).includes(permission) ? Infinity : -1;
}

export function catalogue(s: State, on: string) {
  const declared = on === 'global' || typeOf(on) in s.policy.types;
  const only: string[] | undefined = declared ? getTypeSpec(s, on).permissions : [];
  const names = visible(s, s.permissions, on)
    .flatMap(expandCrud)
    .filter((name) => !only || only.some((pattern) => specificity(s, pattern, name) >= 0));
  return [...new Set([...BUILT_IN, ...names])].sort();
}

export const toRules = (rules: (string | Rule)[] = []) =>
  rules.map((rule) => (typeof rule === 'string' ? { permission: rule } : rule));

/** Adds roles that may include each other. */
export function addRoles(s: State, owner: string, specs: Record<string, any>, readOnly = false) {
  const added = Object.entries(specs).map(([name, spec]): Role => {
    const defaults = { level: 0, types: null, attributes: {}, bypass: false, suspends: false, minHolders: 0 };
    const rules = { allow: toRules(spec.allow), forbid: toRules(spec.forbid), includes: [] };
    return { ...defaults, ...spec, ...rules, id: ++s.lastId, name, owner, readOnly };
  });
  s.roles.push(...added);
  for (const role of added) {
    role.includes = (specs[role.name].includes ?? []).map((name: string) => roleNamed(s, name, owner)!.id);
  }
  return added;
}

export function emptyState(policy: any, now: number): State {
  const permissions = Object.entries<any>(policy.permissions).map(([name, { crud = false }]) => {
    return { name, crud, owner: 'global', readOnly: true };
  });
  const lists = { members: [], roles: [], entries: [], grants: [] };
  const s: State = { policy, now, lastId: 0, nodes: {}, attributes: {}, permissions, ...lists };
  addRoles(s, 'global', policy.roles, true);
  return s;
}

/** Returns the state at a later time, without the entries and grants that have expired by then. */
export function stateAt(s: State, now: number): State {
  const live = (row: Assignment) => row.until > now;
  return { ...s, now, entries: s.entries.filter(live), grants: s.grants.filter(live) };
}
