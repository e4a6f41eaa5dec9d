import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, permissionsOf } from './reference/decide.js';
import { chain, subtree, typeOf } from './reference/state.js';
import { round, someCall, subjects } from './support/calls.js';
import { Tally, anyDice, runs, timeout } from './support/dice.js';
import { someContext, somePermission, someScope, someSubject } from './support/checks.js';
import { worlds, type World } from './support/world.js';

const byCodePoint = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

/** Walks a list page by page, and compares each page with the checks of all its candidates. */
async function expectChecked(
  world: World,
  tally: Tally,
  list: string,
  input: object,
  checks: Map<string, any>,
) {
  const decisions = await world.any.checkMany([...checks.values()]);
  const allowed = [...checks.keys()].filter((_, index) => decisions[index]!.allowed).sort(byCodePoint);
  const first = world.dice.pick([1, 2, 3, 100]);
  let after: string | null = null;
  for (let start = 0; start === 0 || start < allowed.length; start += first) {
    const count = world.dice.chance(75);
    const { nodes, totalCount, pageInfo }: any = await (world.any as any)[list](input, {
      first,
      after,
      count,
    });
    expect(
      { refs: nodes.map((node: any) => node.ref), totalCount, hasNextPage: pageInfo.hasNextPage },
      `${list} ${JSON.stringify({ ...input, first, start })}`,
    ).toEqual({
      refs: allowed.slice(start, start + first),
      totalCount: count ? allowed.length : -1,
      hasNextPage: start + first < allowed.length,
    });
    after = pageInfo.endCursor;
    if (start > 0) tally.add(`${list} later page`);
  }
  if (allowed.length > 0 && allowed.length < checks.size) tally.add(`${list} narrowed`);
  for (const { reason } of decisions) tally.add(`${list} ${reason}`);
}

/** Of several requests, mostly the one whose candidates get the most different answers. */
function mostVaried<ListRequest extends { checks: Map<string, any> }>(world: World, make: () => ListRequest) {
  const variety = ({ checks }: ListRequest) => {
    const answers = [...checks.values()].map((input) => check(world.state, input));
    return (
      new Set(answers.map(({ reasons }) => reasons[0])).size + Number(answers.some(({ allowed }) => allowed))
    );
  };
  const requests = world.dice.many(1, 8, make).map((request) => ({ ...request, variety: variety(request) }));
  return requests.sort((a, b) => b.variety - a.variety)[0]!;
}

async function expectListsChecked(world: World, tally: Tally) {
  const { dice, state: s } = world;
  const common = (on: string) => ({ permission: somePermission(dice, s, on), ...someContext(dice) });

  const roleables = mostVaried(world, () => {
    const sample = dice.mostly(Object.keys(s.nodes), ['folder:none'], 99);
    const [type, within] = [typeOf(sample), dice.chance(70) ? 'global' : someScope(dice, s)];
    const asked = { subject: someSubject(dice, s), ...common(sample) };
    const refs = subtree(s, within).filter((ref) => typeOf(ref) === type);
    return { input: { ...asked, type, within }, checks: new Map(refs.map((on) => [on, { ...asked, on }])) };
  });
  await expectChecked(world, tally, 'roleablesFor', roleables.input, roleables.checks);

  const holders = mostVaried(world, () => {
    const [type, on] = [typeOf(dice.pick(subjects(s))), someScope(dice, s)];
    const asked = { on, ...common(on) };
    const refs = subjects(s).filter((ref) => typeOf(ref) === type);
    return {
      input: { ...asked, type },
      checks: new Map(refs.map((subject) => [subject, { ...asked, subject }])),
    };
  });
  await expectChecked(world, tally, 'subjectsWith', holders.input, holders.checks);
}

test('every page of roleablesFor and subjectsWith is what check allows', { timeout }, async () => {
  const inWorld = await worlds();
  const tally = new Tally();
  const story = async (world: World) => {
    await world.found();
    for (const method of round(world.dice, world.state)) {
      await world.call(someCall(world.dice, world.state, method));
      world.tick(10);
      await expectListsChecked(world, tally);
      await expectListsChecked(world, tally);
    }
  };
  await fc.assert(
    fc.asyncProperty(anyDice, (dice) => inWorld(dice, story)),
    runs(6),
  );
  const kinds = [
    'narrowed',
    'later page',
    'DIRECT_DENY',
    'DIRECT_ALLOW',
    'ROLE_FORBID',
    'SUSPENDED',
    'BYPASS',
  ];
  const wanted = ['roleablesFor', 'subjectsWith'].flatMap((list) => kinds.map((kind) => `${list} ${kind}`));
  expect(tally.missing(wanted)).toEqual([]);
});

/** Holds only a grant that reads the resource, so sibling scopes get different answers. */
const APPROVER = 'user:approver';

/** Walks `accessOf` page by page, and compares each page with what the reference model allows on every scope. */
async function expectAccessListed(world: World, tally: Tally) {
  const { dice, state: s } = world;
  const asked = { subject: dice.chance(20) ? APPROVER : someSubject(dice, s), ...someContext(dice) };
  const within = dice.chance(60) ? 'global' : someScope(dice, s);
  const permissionsEach = dice.pick([null, null, 0, 2]);
  const below = subtree(s, within)
    .filter((on) => on !== 'global')
    .sort(byCodePoint);
  const candidates = within === 'global' ? ['global', ...below] : below;
  const expected = [];
  for (const on of candidates) {
    const permissions = permissionsOf(s, { ...asked, on });
    if (permissions.length === 0) continue;
    const roles = (await world.any.rolesOf({ subject: asked.subject, on })).map(({ name }) => name);
    const shown = permissions.slice(0, permissionsEach ?? undefined);
    expected.push({ on, roles, permissions: shown, permissionCount: permissions.length });
  }

  const input = { ...asked, within, permissionsEach };
  const first = dice.pick([1, 2, 3, 100]);
  let after: string | null = null;
  for (let start = 0; start === 0 || start < expected.length; start += first) {
    const count = dice.chance(50);
    const { nodes, totalCount, pageInfo }: any = await world.any.accessOf(input, { first, after, count });
    expect(
      { nodes, totalCount, hasNextPage: pageInfo.hasNextPage },
      JSON.stringify({ ...input, first, start }),
    ).toEqual({
      nodes: expected.slice(start, start + first),
      totalCount: count ? expected.length : -1,
      hasNextPage: start + first < expected.length,
    });
    after = pageInfo.endCursor;
    if (start > 0) tally.add('later page');
  }

  const listed = expected.map(({ on }) => on);
  const isBelowListed = (on: string) =>
    chain(s, on)
      .slice(1)
      .some((above) => listed.includes(above));
  if (listed.length > 0 && !listed.includes(within)) tally.add('starts further down');
  if (candidates.some((on) => !listed.includes(on) && isBelowListed(on))) tally.add('stops further down');
  if (listed.includes('folder:of-200') && !listed.includes('folder:of-50')) tally.add('siblings differ');
  if (listed.length > 0 && within !== 'global') tally.add('within');
  if (new Set(expected.map(({ permissionCount }) => permissionCount)).size > 1) tally.add('varies');
}

test('every page of accessOf is what the reference model allows', { timeout }, async () => {
  const inWorld = await worlds();
  const tally = new Tally();
  const story = async (world: World) => {
    await world.found();
    const grant = {
      assignable: APPROVER,
      permission: 'posts:read',
      on: 'global',
      when: 'resource.amount > 100',
    };
    await world.call({ method: 'grantPermission', input: grant });
    const siblings = [50, 200].map((amount) => ({
      ref: `folder:of-${amount}`,
      parent: 'global',
      attributes: { amount },
    }));
    await world.call({ method: 'createRoleables', input: siblings });
    for (const method of round(world.dice, world.state)) {
      await world.call(someCall(world.dice, world.state, method));
      world.tick(10);
      await expectAccessListed(world, tally);
    }
  };
  await fc.assert(
    fc.asyncProperty(anyDice, (dice) => inWorld(dice, story)),
    runs(4),
  );
  expect(
    tally.missing([
      'later page',
      'starts further down',
      'stops further down',
      'siblings differ',
      'within',
      'varies',
    ]),
  ).toEqual([]);
});
