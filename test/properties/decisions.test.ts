import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, hasRole, permissionsOf, collectAssignments } from './reference/decide.js';
import { catalogue, expandCrud, scopes } from './reference/state.js';
import { MUTATIONS, round, someCall, subjects } from './support/calls.js';
import { Tally, anyDice, runs, timeout } from './support/dice.js';
import { someCheck, someContext, someRoleCheck, someScope, someSubject } from './support/checks.js';
import { worlds, type World } from './support/world.js';

const REASONS = ['SUSPENDED', 'UNKNOWN_PERMISSION', 'BYPASS', 'DIRECT_DENY', 'DIRECT_ALLOW'].concat([
  'ROLE_ALLOW',
  'ROLE_FORBID',
  'NO_RULE',
]);

async function expectSameAnswers(world: World, tally: Tally) {
  const { dice, state: s } = world;
  // Everyone is asked about everywhere, so the next write finds all that it changes in the caches.
  for (const rostra of world.instances) {
    const targets = [...scopes(s), someScope(dice, s)];
    const inputs = subjects(s).flatMap((subject) => targets.map((on) => someCheck(dice, s, subject, on)));
    for (const [index, { allowed, reason }] of (await rostra.checkMany(inputs)).entries()) {
      const expected = check(s, inputs[index]!);
      if (allowed !== expected.allowed || !expected.reasons.includes(reason)) {
        expect.fail(`${JSON.stringify(inputs[index])} gave ${allowed} ${reason}, not ${expected.reasons}`);
      }
      tally.add(reason);
    }
    tally.add('decisions', inputs.length);
  }
  const rostra = world.any;
  const roleChecks = dice.many(8, 8, async () => {
    const input = someRoleCheck(dice, s);
    expect(await rostra.hasRole(input), JSON.stringify(input)).toBe(hasRole(s, input));
    tally.add(`hasRole ${hasRole(s, input)}`);
  });
  const lists = dice.many(3, 3, async () => {
    const input = { subject: someSubject(dice, s), on: someScope(dice, s), ...someContext(dice) };
    expect(await rostra.permissionsOf(input), JSON.stringify(input)).toEqual(permissionsOf(s, input));
  });
  await Promise.all([...roleChecks, ...lists]);
}

test(
  'after each write, made or refused, every instance answers as the reference does',
  { timeout },
  async () => {
    const inWorld = await worlds();
    const tally = new Tally();
    const story = async (world: World) => {
      await world.found();
      for (const method of [...round(world.dice, world.state), ...round(world.dice, world.state)]) {
        const code = await world.call(someCall(world.dice, world.state, method));
        tally.add(`${method} ${code === 'OK' ? 'made' : 'refused'}`);
        world.tick(8);
        await world.expectSameRows();
        await expectSameAnswers(world, tally);
      }
    };
    await fc.assert(
      fc.asyncProperty(anyDice, (dice) => inWorld(dice, story)),
      runs(6),
    );
    const writes = MUTATIONS.map((method) => `${method} made`);
    expect(tally.missing([...REASONS, ...writes, 'hasRole true', 'hasRole false'])).toEqual([]);
  },
);

async function expectSameEverywhere({ dice, state: s, any: rostra }: World, tally: Tally) {
  const declared = s.permissions.flatMap((permission) => [permission.name, ...expandCrud(permission)]);
  const names = [...new Set([...declared, 'write', 'ship', 'authz:roster:write', 'nothing'])];
  for (const on of scopes(s)) {
    const known = catalogue(s, on);
    const held = new Map(subjects(s).map((subject) => [subject, collectAssignments(s, subject, on)]));
    const inputs = subjects(s)
      .flatMap((subject) => dice.many(4, 4, () => someCheck(dice, s, subject, on)))
      .flatMap((request) => names.map((permission) => ({ ...request, permission })));
    const answers = await rostra.checkMany(inputs);
    const wrong = inputs.filter((input, index) => {
      const { allowed, reasons } = check(s, input, held.get(input.subject), known);
      return allowed !== answers[index]!.allowed || !reasons.includes(answers[index]!.reason);
    });
    expect(wrong).toEqual([]);
    tally.add('decisions', inputs.length);
    tally.add('allowed', answers.filter(({ allowed }) => allowed).length);
  }
}

test(
  'every subject, scope and permission name gets the same answer as in the reference',
  { timeout },
  async () => {
    const inWorld = await worlds();
    const tally = new Tally();
    const story = async (world: World) => {
      await world.found();
      for (const [index, method] of round(world.dice, world.state).slice(0, 24).entries()) {
        if (index % 3 === 0) await expectSameEverywhere(world, tally);
        await world.call(someCall(world.dice, world.state, method));
        world.tick(10);
      }
    };
    await fc.assert(
      fc.asyncProperty(anyDice, (dice) => inWorld(dice, story)),
      runs(4),
    );
    expect(tally.missing(['allowed'])).toEqual([]);
  },
);
