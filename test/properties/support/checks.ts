import { catalogue, scopes, type State } from '../reference/state.js';
import { CRUD_NAMES, PLAIN_NAMES, someResource, subjects } from './calls.js';
import type { Dice } from './dice.js';

export const someContext = (dice: Dice) =>
  dice.maybe(70, { context: { network: dice.pick(['office', 'cafe']) } });
export const someScope = (dice: Dice, s: State) => dice.mostly(scopes(s), ['project:none', 'other:1'], 96);
export const someSubject = (dice: Dice, s: State) => dice.mostly(subjects(s), ['user:nobody'], 98);

export function somePermission(dice: Dice, s: State, on: string) {
  const names = catalogue(s, on).filter((name) => !name.startsWith('authz:') || name.includes('roster'));
  return dice.mostly(
    names,
    ['posts', 'write', 'ship', 'billing:view', 'docs:read', ...CRUD_NAMES, ...PLAIN_NAMES],
    80,
  );
}

export function someCheck(dice: Dice, s: State, subject: string, on: string) {
  return {
    ...{ subject, on, permission: somePermission(dice, s, on) },
    ...someContext(dice),
    ...dice.maybe(25, { resource: someResource(dice) }),
    ...dice.maybe(20, { claims: dice.pick([{ dept: 'eng' }, { dept: 'ops' }, { id: 'bob' }]) }),
  };
}

export function someRoleCheck(dice: Dice, s: State) {
  const name = () =>
    dice.mostly(
      s.roles.map((role) => role.name),
      ['nothing'],
    );
  const entry = dice.chance(70) ? dice.pick(s.entries) : undefined;
  const held = s.roles.find((role) => role.id === entry?.role)?.name ?? name();
  return {
    subject: entry && dice.chance(70) ? entry.assignable : someSubject(dice, s),
    on: entry && dice.chance(60) ? entry.on : someScope(dice, s),
    ...dice.pick([{ name: held }, { anyOf: [name(), held] }, { allOf: [held, name()] }, { atLeast: name() }]),
  };
}
