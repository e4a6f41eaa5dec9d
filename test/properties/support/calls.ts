import { CONDITIONS, HOUR } from '../reference/conditions.js';
import { findTenancyViolation } from '../reference/rules.js';
import { isGroup, isTenant, isWithin, expandCrud, roleById, scopes, visible } from '../reference/state.js';
import type { Assignment, State } from '../reference/state.js';
import type { Call } from '../reference/write.js';
import type { Dice } from './dice.js';
import { LEVELS, PATTERNS, someRole, someRule } from './policies.js';

export const USERS = ['user:ada', 'user:bob', 'user:cy', 'user:Dee', 'user:é:1', 'service:ada'];
const refs = (type: string) => ['a', 'b', 'B', 'c:1', '～', '😀'].map((id) => `${type}:${id}`);
const TENANTS = ['a', 'b', 'c', 'd', 'e'].map((id) => `tenant:${id}`);
const ROLEABLES = ['team', 'folder', 'project'].flatMap(refs);
const ROLE_NAMES = ['clerk', 'Clerk', 'lead', 'helper', 'judge', 'scout'];
/** What can be created at run time. */
export const CRUD_NAMES = ['docs', 'billing:docs', 'files'];
export const PLAIN_NAMES = ['export', 'Export', 'posts:pin', 'billing:refund'];

export const subjects = (s: State) => [...USERS, ...scopes(s).filter((ref) => isGroup(s, ref))];

export const someResource = (dice: Dice) => ({
  ...dice.maybe(70, { amount: dice.pick([10, 50, 200, 900, 'lots']) }),
  ...dice.maybe(60, { author: dice.pick(['ada', 'bob', 'é:1']) }),
  ...dice.maybe(40, { locked: dice.chance(60) }),
});

/** Makes inputs that mostly make sense in a state, and mostly lie within `home`. */
function makers(dice: Dice, s: State, home: string) {
  const near = (on: string) => isWithin(s, on, home);
  const stored = Object.keys(s.nodes);
  const among = (all: string[], absent: string[]) => dice.mostly(all.filter(near), [...all, ...absent], 88);
  const scope = () => among(scopes(s), ['folder:none']);
  const tenant = () => among(stored.filter(isTenant), ['tenant:none']);
  const roleable = () =>
    among(
      stored.filter((ref) => !isTenant(ref)),
      ['folder:none'],
    );
  const fresh = (all: string[]) =>
    dice.mostly(
      all.filter((ref) => !s.nodes[ref]),
      all,
    );
  const anyone = () => dice.mostly(subjects(s), ['team:none'], 98);
  const pair = () => {
    const teams = stored.filter((ref) => ref.startsWith('team:'));
    const on = teams.length > 0 && dice.chance(20) ? among(teams, []) : scope();
    const fitting = subjects(s).filter((assignable) => !findTenancyViolation(s, { assignable, on }));
    return { assignable: dice.chance(88) && fitting.length > 0 ? dice.pick(fitting) : anyone(), on };
  };
  const existing = <Row extends Assignment>(rows: Row[]) =>
    dice.chance(90)
      ? dice.mostly(
          rows.filter((row) => near(row.on)),
          rows,
        )
      : undefined;
  const heldPair = () => {
    const entry = existing(s.entries);
    const { assignable, on } = entry ?? pair();
    return { pair: { assignable, on }, role: entry ? roleById(s, entry.role).name : roleName(on) };
  };
  const roleNames = (on: string) => visible(s, s.roles, on).map((role) => role.name);
  const roleName = (on: string) => {
    const own = visible(s, s.roles, on).filter((role) => !role.readOnly);
    if (own.length > 0 && dice.chance(35)) return dice.pick(own).name;
    return dice.mostly([...roleNames(on), 'r1', 'r2', 'r3', 'member'], ROLE_NAMES, 97);
  };
  const patterns = (on: string) => {
    const own = visible(s, s.permissions, on).filter((permission) => !permission.readOnly);
    const names = own.flatMap((permission) => [permission.name, dice.pick(expandCrud(permission))]);
    if (names.length > 0 && dice.chance(40)) return [...names, '*'];
    return [...PATTERNS, 'authz:*', 'authz:roster:write', ...(dice.chance(10) ? ['docs', 'export'] : [])];
  };
  const expiry = (percent = 25) =>
    dice.maybe(percent, { expiresAt: new Date(s.now + dice.pick([0, 1, 1, 2, 3, 6]) * HOUR).toISOString() });
  const owned = (items: { name: string; owner: string; readOnly: boolean }[]) => {
    const likely = items.filter((item) => !item.readOnly && near(item.owner));
    const { name, owner } = dice.mostly(likely, items);
    return { name, owner };
  };
  const powers = () => ({
    ...dice.maybe(8, { bypass: dice.chance(60) }),
    ...dice.maybe(12, { suspends: dice.chance(50) }),
    ...dice.maybe(10, { minHolders: dice.below(2) }),
    ...dice.maybe(8, { types: ['global', 'team', 'folder'] }),
  });
  const rules = (on: string) => dice.many(0, 2, () => someRule(dice, patterns(on)));
  const attributes = (percent: number) => dice.maybe(percent, { attributes: someResource(dice) });
  const creator = () => dice.maybe(25, { creator: dice.pick(USERS) });
  const tenantParent = () => among(['global', ...stored.filter(isTenant)], []);

  return {
    createTenant: () => ({ ref: fresh(TENANTS), parent: tenantParent(), ...attributes(50), ...creator() }),
    updateTenant: () => ({ ref: tenant(), ...dice.maybe(75, { parent: tenantParent() }), ...attributes(30) }),
    deleteTenant: () => ({ ref: tenant() }),
    addMember: (on = tenant()) => ({
      tenant: on,
      assignable: dice.chance(80) ? dice.pick(USERS) : anyone(),
      ...dice.maybe(40, { role: roleName(on) }),
    }),
    removeMember: () =>
      dice.mostly(
        s.members.filter((row) => near(row.tenant)),
        [{ tenant: tenant(), assignable: anyone() }],
      ),
    createRoleable: () => ({ ref: fresh(ROLEABLES), parent: scope(), ...attributes(70), ...creator() }),
    updateRoleable: () => ({ ref: roleable(), ...dice.maybe(75, { parent: scope() }), ...attributes(30) }),
    deleteRoleable: () => ({ ref: roleable() }),
    updateAssignable: () => ({
      ref: dice.mostly(USERS, ['global']),
      attributes: dice.pick([{}, { dept: 'eng' }, { dept: 'ops', id: 'ada' }]),
    }),
    resetAssignable: () => ({
      ref: heldPair().pair.assignable,
      within: dice.chance(50) ? home : scope(),
      ...dice.pick([{}, { roles: false }, { grants: false }]),
    }),
    createPermission: (crud = dice.chance(50)) => ({
      name: dice.mostly(crud ? CRUD_NAMES : PLAIN_NAMES, ['deploy', 'write']),
      owner: tenantParent(),
      crud,
    }),
    updatePermission: (which = owned(s.permissions)) => ({
      ...which,
      ...dice.maybe(85, { newName: dice.pick(CRUD_NAMES.includes(which.name) ? CRUD_NAMES : PLAIN_NAMES) }),
    }),
    deletePermission: () => owned(s.permissions),
    createRole: (owner = dice.chance(50) ? home : scope()) => ({
      name: dice.mostly(ROLE_NAMES, ['Admin']),
      owner,
      ...someRole(dice, patterns(owner), roleNames(owner)),
      ...powers(),
    }),
    updateRole: (which = owned(s.roles)) => ({
      ...which,
      ...dice.maybe(20, { newName: dice.pick(ROLE_NAMES) }),
      ...dice.maybe(25, { level: dice.pick(LEVELS) }),
      ...dice.maybe(30, { allow: rules(which.owner) }),
      ...dice.maybe(30, { forbid: rules(which.owner) }),
      ...dice.maybe(25, { includes: dice.many(0, 1, () => roleName(which.owner)) }),
      ...dice.maybe(15, { attributes: { max: dice.pick([20, 300]) } }),
      ...powers(),
    }),
    changeRules: (which = owned(s.roles)) => {
      const role = s.roles.find(({ name, owner }) => name === which.name && owner === which.owner)!;
      const remove = [...role.allow, ...role.forbid]
        .map((rule) => rule.permission)
        .filter(() => dice.chance(40));
      return {
        ...which,
        remove,
        ...dice.maybe(50, { allow: rules(which.owner) }),
        ...dice.maybe(40, { forbid: rules(which.owner) }),
      };
    },
    resetRole: () => owned(s.roles),
    deleteRole: () => owned(s.roles),
    assignRole: (where = dice.chance(15) ? heldPair().pair : pair()) => ({
      ...where,
      ...dice.maybe(92, { role: roleName(where.on) }),
      ...expiry(),
    }),
    revokeRole: ({ pair, role } = heldPair()) => ({ ...pair, ...dice.maybe(70, { role }) }),
    changeRole: ({ pair, role } = heldPair()) => ({
      ...pair,
      ...dice.maybe(60, { from: role }),
      to: roleName(pair.on),
      ...dice.maybe(15, { expiresAt: null }),
      ...expiry(15),
    }),
    syncRoles: ({ pair, role } = heldPair()) => ({
      ...pair,
      roles: dice.many(0, 2, () => (dice.chance(40) ? role : roleName(pair.on))),
    }),
    clearTenantRoster: () => ({
      tenant: tenant(),
      keep: ['owner', 'admin', 'root', 'r1'].filter(() => dice.chance(70)),
    }),
    grantPermission: () => {
      const old = dice.chance(20) ? existing(s.grants) : undefined;
      const { assignable, on } = old ?? pair();
      const conditions = Object.keys(CONDITIONS).filter((when) => !when.includes('role.'));
      return {
        ...{ assignable, on, permission: old?.permission ?? dice.pick(patterns(on)) },
        ...dice.maybe(45, { effect: 'DENY' }),
        ...dice.maybe(25, { when: dice.pick(conditions) }),
        ...expiry(),
      };
    },
    revokePermission: () => {
      const { assignable, on, permission } = existing(s.grants) ?? {
        ...pair(),
        permission: 'deploy',
        ...dice.maybe(50, { on: 'folder:none' }),
      };
      return { assignable, on, permission };
    },
  } as Record<string, () => any>;
}

const BULK = ['addMember', 'createRoleable', 'createPermission', 'createRole'].concat([
  'assignRole',
  'revokeRole',
  'grantPermission',
  'revokePermission',
]);

/** Every mutation that can change a decision. */
export const MUTATIONS = [
  ...['createTenant', 'updateTenant', 'deleteTenant', 'removeMember', 'clearTenantRoster'],
  ...['updateRoleable', 'deleteRoleable', 'updateAssignable', 'resetAssignable', 'changeRole', 'syncRoles'],
  ...['updatePermission', 'deletePermission', 'updateRole', 'changeRules', 'resetRole', 'deleteRole'],
  ...BULK.flatMap((method) => [method, `${method}s`]),
];

export function someCall(dice: Dice, s: State, method: string, home = 'global'): Call {
  const make = makers(dice, s, home);
  return { method, input: make[method]?.() ?? dice.many(1, 3, () => make[method.slice(0, -1)]!()) };
}

const times = (count: number, ...methods: string[]) => methods.flatMap((method) => Array(count).fill(method));
const fits = (s: State) => (method: string) => s.policy.tenancy !== 'off' || !/Tenant|Member/.test(method);

/** The calls that build an organisation from nothing. */
export const founding = (s: State): string[] =>
  [
    ...times(3, 'createTenant', 'addMembers', 'createRoleables'),
    ...times(2, 'createPermission', 'updateAssignable'),
    ...times(3, 'createRole'),
    ...times(10, 'assignRole'),
    ...times(5, 'grantPermission'),
  ].filter(fits(s));

/** Each mutation in a random order, with enough that add things to make up for those that remove them. */
export const round = (dice: Dice, s: State): string[] =>
  dice
    .shuffled([
      ...MUTATIONS,
      ...times(5, 'assignRole'),
      ...times(2, 'grantPermission', 'updateRoleable', 'updateRole'),
    ])
    .filter(fits(s));
