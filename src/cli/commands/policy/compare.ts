import { isDeepStrictEqual } from 'node:util';
import type { CompiledPolicy } from '../../../engine/compiled-policy.js';
import { unique } from '../../../model/collections.js';
import { compareText } from '../../../model/refs.js';
import {
  compareAccess,
  createGlobalScope,
  createScopeWithRoles,
  type AccessChange,
  type ScopedRole,
} from './compare-roles.js';

/** A setting that differs. Its value is null in the policy that does not have it. */
export interface SettingChange {
  readonly setting: string;
  readonly before: unknown;
  readonly after: unknown;
}

export interface RoleDiff {
  readonly name: string;
  /** The type that has this seed role, or null for a policy role. */
  readonly seedOf: string | null;
  readonly status: 'added' | 'removed' | 'changed';
  readonly settings: SettingChange[];
  readonly permissions: AccessChange[];
}

export interface Comparison {
  readonly settings: SettingChange[];
  readonly roles: RoleDiff[];
}

const ROLE_DEFAULTS = {
  level: 0,
  bypass: false,
  suspends: false,
  minHolders: 0,
  types: null,
  includes: [],
  attributes: {},
};

function sorted(names: Iterable<string>): string[] {
  return [...names].sort(compareText);
}

function diffSettings(
  before: ReadonlyMap<string, unknown>,
  after: ReadonlyMap<string, unknown>,
): SettingChange[] {
  return unique([...before.keys(), ...after.keys()])
    .map((setting) => ({ setting, before: before.get(setting) ?? null, after: after.get(setting) ?? null }))
    .filter((change) => !isDeepStrictEqual(change.before, change.after));
}

/**
 * Lists a policy's settings by dotted name. Roles and permissions get the names that the later policy has for
 * them, so that a rename shows as one change and not many.
 */
function flattenSettings(
  { spec: policy }: CompiledPolicy,
  { spec: later }: CompiledPolicy,
): Map<string, unknown> {
  const role = (name: string | null) => name && (later.renamedRoles.get(name) ?? name);
  const permission = (name: string) => later.renamedPermissions.get(name) ?? name;
  return new Map<string, unknown>([
    ['tenancy', policy.tenancy],
    ['roleKeys', policy.roleKeys],
    ['sessionRoles', sorted([...policy.sessionRoles].map((name) => role(name) as string))],
    ...[...policy.permissions.values()].map(
      ({ name, crud }) => [`permissions.${permission(name)}`, crud ? 'CRUD name' : 'permission'] as const,
    ),
    ...[...policy.aliases].map(
      ([name, members]) => [`aliases.${name}`, sorted(members.map(permission))] as const,
    ),
    ...[...policy.types.values()].flatMap(
      ({ name, seedRoles, permissions, defaultRole, creatorRole, ...rest }) => {
        const parts = {
          ...rest,
          defaultRole: role(defaultRole),
          creatorRole: role(creatorRole),
          permissions: permissions ? sorted(permissions.map(permission)) : 'all',
        };
        return Object.entries(parts).map(([key, value]) => [`types.${name}.${key}`, value] as const);
      },
    ),
  ]);
}

function compareRole(
  before: ScopedRole | undefined,
  after: ScopedRole | undefined,
  { spec: later }: CompiledPolicy,
): Omit<RoleDiff, 'name' | 'seedOf'> {
  const flattenRole = (scopedRole: ScopedRole | undefined): Map<string, unknown> => {
    if (scopedRole === undefined) return new Map(Object.entries(ROLE_DEFAULTS));
    const { level, bypass, suspends, minHolders, types, includes, attributes } = scopedRole.role.spec;
    const included = includes
      .map((id) => scopedRole.scope.roleById(id)?.name ?? id)
      .map((name) => later.renamedRoles.get(name) ?? name);
    return new Map(
      Object.entries({
        level,
        bypass,
        suspends,
        minHolders,
        types: types && sorted(types),
        includes: sorted(included),
        attributes,
      }),
    );
  };
  const renamed = before && after && before.role.name !== after.role.name;
  return {
    status: before && after ? 'changed' : after ? 'added' : 'removed',
    settings: [
      ...(renamed ? [{ setting: 'name', before: before.role.name, after: after.role.name }] : []),
      ...diffSettings(flattenRole(before), flattenRole(after)),
    ],
    permissions: compareAccess(before, after, later.renamedPermissions),
  };
}

/** Lists the policy's roles and seed roles. `seedOf` names the type that has the seed role. */
function listRoles(policy: CompiledPolicy): (ScopedRole & { seedOf: string | null })[] {
  const global = createGlobalScope(policy);
  return [
    ...global.roles.map((role) => ({ role, scope: global, seedOf: null })),
    ...[...policy.spec.types.values()].flatMap(({ name, seedRoles }) => {
      const scope = createScopeWithRoles(policy, `${name}:any`, seedRoles);
      return [...(scope.record?.roles.values() ?? [])].map((role) => ({ role, scope, seedOf: name }));
    }),
  ];
}

/** Lists what differs in meaning. Layout, order, titles and descriptions are ignored. */
export function comparePolicies(before: CompiledPolicy, after: CompiledPolicy): Comparison {
  const [was, is] = [listRoles(before), listRoles(after)];
  const { renamedRoles, renamedPermissions } = after.spec;
  const pairs = was.map((old) => {
    const name = (old.seedOf === null && renamedRoles.get(old.role.name)) || old.role.name;
    return [old, is.find(({ role, seedOf }) => role.name === name && seedOf === old.seedOf)] as const;
  });
  const added = is
    .filter((each) => !pairs.some(([, next]) => next === each))
    .map((next) => [undefined, next] as const);
  const roles = [...pairs, ...added].flatMap(([old, next]) => {
    const { role, seedOf } = (next ?? old) as ScopedRole & { seedOf: string | null };
    const change = { name: role.name, seedOf, ...compareRole(old, next, after) };
    return change.status !== 'changed' || change.settings.length + change.permissions.length > 0
      ? [change]
      : [];
  });
  const renames = [...before.spec.permissions.keys()].flatMap((name) => {
    const to = renamedPermissions.get(name);
    return to === undefined ? [] : [{ setting: `permissions.${to}.name`, before: name, after: to }];
  });
  return {
    settings: [...renames, ...diffSettings(flattenSettings(before, after), flattenSettings(after, after))],
    roles,
  };
}
