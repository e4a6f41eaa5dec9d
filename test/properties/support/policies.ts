import { CONDITIONS } from '../reference/conditions.js';
import type { Dice } from './dice.js';

export const TENANCIES = ['strict', 'open', 'off'];
export const LEVELS = [0, 10, 30, 50, 50, 70];
export const PATTERNS = [
  ...['*', 'posts:*', 'billing:*', 'billing:card:*', 'posts', 'write', 'ship'],
  ...['posts:read', 'posts:update', 'posts:delete', 'posts:publish'],
  ...['billing:view', 'billing:card:edit', 'deploy'],
];

export function someRule(dice: Dice, patterns: readonly string[]) {
  const permission = dice.pick(patterns);
  return dice.chance(25) ? { permission, when: dice.pick(Object.keys(CONDITIONS)) } : permission;
}

export function someRole(dice: Dice, patterns: readonly string[], others: readonly string[]) {
  return {
    level: dice.pick(LEVELS),
    allow: dice.many(0, 3, () => someRule(dice, patterns)),
    ...dice.maybe(45, { forbid: dice.many(1, 2, () => someRule(dice, patterns)) }),
    ...dice.maybe(others.length > 0 ? 40 : 0, {
      includes: [...new Set(dice.many(1, 2, () => dice.pick(others)))],
    }),
    ...dice.maybe(70, { attributes: { max: dice.pick([50, 500]) } }),
  };
}

export function somePolicy(dice: Dice, tenancy: string) {
  const adminRules = dice.many(2, 5, () => dice.pick(PATTERNS.slice(1)));
  const forbid = [someRule(dice, PATTERNS.slice(1))];
  const assignment = () => dice.maybe(30, { assignment: 'replace' });
  const narrow = ['posts:*', 'posts', 'write', 'posts:read', 'posts:delete', 'deploy'];
  const seedRoles = { lead: someRole(dice, narrow, ['r1']), clerk: someRole(dice, narrow, ['lead']) };
  const tenant = {
    ...assignment(),
    ...dice.maybe(40, { defaultRole: dice.pick(['member', 'r1']) }),
    ...dice.maybe(50, { creatorRole: 'owner' }),
    ...dice.maybe(60, { selfService: true }),
  };
  return {
    tenancy,
    types: {
      ...(tenancy !== 'off' && { tenant }),
      team: {
        group: true,
        selfService: true,
        defaultRole: 'member',
        ...dice.maybe(50, { creatorRole: 'owner' }),
      },
      folder: { ...assignment(), ...dice.maybe(50, { selfService: true, creatorRole: 'owner' }) },
      project: {
        ...assignment(),
        ...dice.maybe(50, { permissions: ['posts:*', 'deploy'] }),
        ...dice.maybe(70, { seedRoles, ...dice.maybe(50, { defaultRole: 'clerk', creatorRole: 'lead' }) }),
      },
    },
    permissions: {
      posts: { crud: true },
      'posts:publish': {},
      'billing:view': {},
      'billing:card:edit': {},
      deploy: {},
    },
    aliases: { write: ['posts:create', 'posts:update'], ship: ['write', 'deploy'] },
    roles: {
      owner: { level: 90, allow: ['*'], minHolders: dice.pick([0, 1, 1, 2]) },
      admin: dice.pick([
        { level: 50, allow: ['authz:*', ...adminRules] },
        { level: 50, allow: ['authz:*', ...adminRules, someRule(dice, PATTERNS)], forbid },
        { level: 50, allow: ['*'], forbid },
        { level: 50, allow: ['*'] },
      ]),
      member: {},
      r1: someRole(dice, PATTERNS, []),
      r2: someRole(dice, PATTERNS, ['r1', 'owner']),
      r3: {
        ...someRole(dice, PATTERNS, ['r1', 'r2', 'root', 'banned']),
        ...dice.maybe(30, { types: ['folder', 'team'] }),
      },
      root: { level: dice.pick([0, 100]), bypass: true },
      banned: { suspends: true },
    },
  };
}
