// The reference model shares no code with src/. It keeps plain lists and searches them afresh each time.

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
export interface Held {
  assignable: string;
  on: string;
  /** In milliseconds; `Infinity` is for good. */
  until: number;
}
export type Entry = Held & { role: number };
export type Grant = Held & Rule & { effect: 'ALLOW' | 'DENY' };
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
export const specOf = (s: State, ref: string) => s.policy.types[typeOf(ref)] ?? {};
export const scopes = (s: State) => ['global', ...Object.keys(s.nodes)];
export const isTenant = (ref: string) => typeOf(ref) === 'tenant';
export const isGroup = (s: State, ref: string) => isTenant(ref) || specOf(s, ref).group === true;
export const roleById = (s: State, id: number) => s.roles.find((role) => role.id === id)!;

/** The scope, then each one above it. */
export function chain(s: State, ref: string): string[] {
  return ref === 'global' ? [ref] : [ref, ...chain(s, s.nodes[ref]?.parent ?? 'global')];
}
export const isWithin = (s: State, ref: string, top: string) => chain(s, ref).includes(top);
export const subtree = (s: State, top: string) => scopes(s).filter((ref) => isWithin(s, ref, top));
export const tenantOf = (s: State, ref: string) => chain(s, ref).find(isTenant);

/** What a scope can see of things that have an owner, outermost first. */
export function visible<Thing extends { owner: string }>(s: State, things: Thing[], on: string) {
  return chain(s, on)
    .reverse()
    .flatMap((scope) => things.filter((thing) => thing.owner === scope));
}
export const roleNamed = (s: State, name: string, on: string) =>
  visible(s, s.roles, on).find((role) => role.name === name);

export const made = ({ name, crud }: { name: string; crud?: boolean }) =>
  crud ? ['create', 'read', 'update', 'delete'].map((action) => `${name}:${action}`) : [name];

/** The permissions that a name stands for: itself, unless it is an alias or a CRUD name. */
export function standsFor(s: State, name: string): string[] {
  const alias: string[] | undefined = s.policy.aliases[name];
  if (alias) return alias.flatMap((part) => standsFor(s, part));
  return made(s.permissions.find((permission) => permission.name === name) ?? { name });
}

/** How specifically a pattern matches a permission; -1 when it does not. */
export function specificity(s: State, pattern: string, permission: string) {
  if (pattern.endsWith('*')) return permission.startsWith(pattern.slice(0, -1)) ? pattern.length : -1;
  const related = permission.startsWith(pattern) || s.policy.aliases[pattern];
  return related && standsFor(s, pattern).includes(permission) ? Infinity : -1;
}

export function catalogue(s: State, on: string) {
  const declared = on === 'global' || typeOf(on) in s.policy.types;
  const only: string[] | undefined = declared ? specOf(s, on).permissions : [];
  const names = visible(s, s.permissions, on)
    .flatMap(made)
    .filter((name) => !only || only.some((pattern) => specificity(s, pattern, name) >= 0));
  return [...new Set([...BUILT_IN, ...names])].sort();
}

export const rulesOf = (rules: (string | Rule)[] = []) =>
  rules.map((rule) => (typeof rule === 'string' ? { permission: rule } : rule));

/** Adds roles that may include each other. */
export function addRoles(s: State, owner: string, specs: Record<string, any>, readOnly = false) {
  const added = Object.entries(specs).map(([name, spec]): Role => {
    const defaults = { level: 0, types: null, attributes: {}, bypass: false, suspends: false, minHolders: 0 };
    const rules = { allow: rulesOf(spec.allow), forbid: rulesOf(spec.forbid), includes: [] };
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

/** The state at a later time: what has expired counts for nothing. */
export function at(s: State, now: number): State {
  const live = (row: Held) => row.until > now;
  return { ...s, now, entries: s.entries.filter(live), grants: s.grants.filter(live) };
}
