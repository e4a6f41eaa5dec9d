import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { openRostra, openTwin } from '../support/rostra.js';
import { check } from './reference/decide.js';
import { scopes, type State } from './reference/state.js';
import { round, someCall, subjects } from './support/calls.js';
import { Tally, anyDice, runs, timeout } from './support/dice.js';
import { someCheck } from './support/checks.js';
import { worlds, type World } from './support/world.js';

/** Holds each of an instance's reads twice: before the database runs it, and before its answer comes back. */
function holdReads(rostra: any, tally: Tally) {
  const { database } = rostra[CALLER].runtime.store;
  const query = database.query.bind(database);
  const steps: (() => unknown)[] = [];
  let [run, landed] = [0, 0];
  database.query = (...statement: unknown[]) =>
    new Promise((resolve, reject) => {
      steps.push(async () => {
        const rows = await query(...statement).catch(reject);
        const number = ++run;
        steps.push(() => {
          if (number < landed) tally.add('landed late');
          landed = Math.max(landed, number);
          resolve(rows);
        });
      });
    });
  return steps;
}

async function race(world: World, tally: Tally) {
  const { dice } = world;
  await world.found();
  const rostra = world.any;
  const steps = holdReads(rostra, tally);
  const history = [world.state];
  const reads: Promise<{ inputs: any[]; since: number; until: number; answers: any }>[] = [];

  const read = (percent: number) => {
    const { state: s } = world;
    const targets = ['global', ...scopes(s).filter(() => dice.chance(percent))];
    const people = subjects(s).filter(() => dice.chance(percent));
    const inputs = people.flatMap((subject) => targets.map((on) => someCheck(dice, s, subject, on)));
    const since = history.length - 1;
    const answers = rostra.checkMany(inputs).catch((error) => error);
    reads.push(answers.then((answers) => ({ inputs, since, until: history.length, answers })));
  };
  const advance = async () => {
    await turn();
    await steps.splice(dice.below(steps.length), 1)[0]?.();
    await turn();
  };
  const settle = async () => {
    do await advance();
    while (steps.length > 0);
  };

  for (const method of [...round(dice, world.state), ...round(dice, world.state)]) {
    for (let count = dice.below(9); count > 0; count--) {
      if (dice.chance(25)) read(dice.pick([30, 60, 100]));
      await advance();
    }
    // What a late load has left in the cache shows only to a later reader.
    if (dice.chance(20)) await settle().then(() => read(100));
    await world.call(someCall(dice, world.state, method));
    history.push(world.state);
  }
  await settle();

  for (const { inputs, since, until, answers } of await Promise.all(reads)) {
    if (answers instanceof Error) throw answers;
    const explains = (s: State) =>
      inputs.every((input, index) => check(s, input).reasons.includes(answers[index].reason));
    const moments = history.slice(since, until).map(explains);
    expect(moments, `a read from write ${since} to write ${until - 1}`).toContain(true);
    if (moments.includes(false)) tally.add('overtaken by a write that it could see');
  }
}

test(
  'however loads and writes interleave, a read sees one snapshot, no older than its start',
  { timeout },
  async () => {
    const inWorld = await worlds();
    const tally = new Tally();
    await fc.assert(
      fc.asyncProperty(anyDice, (dice) => inWorld(dice, (world) => race(world, tally))),
      runs(4, 2),
    );
    expect(tally.missing(['landed late', 'overtaken by a write that it could see'])).toEqual([]);
  },
);

test('a slow read does not combine a removed entry with a rule that was added later', async () => {
  const writer = await openRostra({ tenancy: 'off', types: { folder: {} }, permissions: ['view'] });
  await writer.createRoleables([
    { ref: 'folder:top', parent: 'global' },
    { ref: 'folder:leaf', parent: 'folder:top' },
  ]);
  await writer.createRole({ name: 'guest', owner: 'folder:top' });
  await writer.assignRole({ assignable: 'user:ada', role: 'guest', on: 'folder:leaf' });
  const reader = await openTwin(writer);
  const steps = holdReads(reader, new Tally());
  const settle = async () => {
    for (await turn(); steps.length > 0; await turn()) await steps.shift()!();
  };

  const slow = reader.check({ subject: 'user:ada', permission: 'view', on: 'folder:leaf' });
  await turn();
  await steps.shift()!();
  const land = steps.shift()!;
  await writer.revokeRole({ assignable: 'user:ada', on: 'folder:leaf' });
  await writer.updateRole({ name: 'guest', owner: 'folder:top', allow: ['view'] });
  await Promise.all([reader.check({ subject: 'user:bob', permission: 'view', on: 'folder:top' }), settle()]);
  land();
  await settle();
  expect((await slow).allowed).toBe(false);
});
