import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HOUR } from './reference/conditions.js';
import { isSuspended, isAllowed, evaluatePermission, collectAssignments } from './reference/decide.js';
import { WORST_CASE, findViolations } from './reference/escalation.js';
import { isClearlyPermitted } from './reference/permitted.js';
import { WriteError, findTenancyViolation } from './reference/rules.js';
import { isTenant, scopes, subtree, findTenant, type State } from './reference/state.js';
import { write, type Call } from './reference/write.js';
import { MUTATIONS, USERS, round, someCall, subjects } from './support/calls.js';
import { Tally, anyDice, runs, timeout } from './support/dice.js';
import { PATTERNS } from './support/policies.js';
import { worlds, type World } from './support/world.js';

interface Admin {
  as: string;
  home: string;
}

const wrongsOf = (before: State, after: State, { as, method, input }: Call) => {
  const renamed =
    method === 'updatePermission' && input.newName ? [input.name, input.newName, input.owner] : undefined;
  const people = subjects(before).filter((ref) => subjects(after).includes(ref));
  return findViolations(before, after, as!, people, renamed).next().value;
};

/** Makes someone an admin of a scope: perhaps for a while, through a team, or with more rights that end. */
async function appoint(world: World): Promise<Admin> {
  const { dice, state: s } = world;
  const large = scopes(s).filter(
    (ref) => subtree(s, ref).length > 2 && (isTenant(ref) || !findTenant(s, ref)),
  );
  const [as, home] = [dice.pick(USERS), dice.mostly(large, ['global'], 70)];
  const soon = () => ({ expiresAt: new Date(s.now + dice.pick([1, 2, 3]) * HOUR).toISOString() });
  const team = dice.pick(subtree(s, home).filter((ref) => ref.startsWith('team:')));
  const holder = team && dice.chance(25) ? team : as;
  const calls = [
    isTenant(home) && ['addMember', { tenant: home, assignable: as }],
    holder !== as && ['assignRole', { assignable: as, on: holder, ...dice.maybe(50, soon()) }],
    ['assignRole', { assignable: holder, role: 'admin', on: home, ...dice.maybe(15, soon()) }],
    dice.chance(20) && [
      'assignRole',
      { assignable: as, role: dice.pick(['owner', 'root']), on: home, ...dice.maybe(70, soon()) },
    ],
    dice.chance(40) && [
      'grantPermission',
      { assignable: as, permission: dice.pick(PATTERNS), on: home, ...dice.maybe(60, soon()) },
    ],
    dice.chance(30) && [
      'grantPermission',
      {
        assignable: as,
        permission: dice.pick(PATTERNS.slice(1)),
        on: dice.pick(subtree(s, home)),
        effect: 'DENY',
      },
    ],
  ];
  for (const [method, input] of calls.filter(Boolean) as any[]) await world.call({ method, input });
  return { as, home };
}

function isInOffice(s: State, { as, home }: Admin) {
  const held = collectAssignments(s, as, home);
  return (
    scopes(s).includes(home) &&
    !isSuspended(held) &&
    isAllowed(evaluatePermission(s, held, 'authz:roster:write', WORST_CASE))
  );
}

/** The reference tries some calls in private, and picks one that would do wrong, or one that is plainly lawful. */
function choose({ dice, state: s }: World, method: string, { as, home }: Admin, wanted: 'wrong' | 'lawful') {
  let fallback: Call | undefined;
  for (let tries = 0; tries < 6; tries++) {
    const call = { ...someCall(dice, s, method, home), as };
    for (const item of [call.input].flat()) delete item.creator;
    const after = write(s, call);
    if (after instanceof WriteError && after.message === 'LAST_HOLDER' && wanted === 'wrong') return call;
    if (after instanceof WriteError) continue;
    fallback = call;
    if (wanted === 'wrong' ? wrongsOf(s, after, call) : isClearlyPermitted(s, after, call, subjects(s)))
      break;
  }
  return fallback;
}

async function attempt(world: World, tally: Tally, call: Call) {
  const before = world.state;
  const after = write(before, call);
  const code = await world.call(call);
  tally.add(code);
  tally.add(`${call.method} ${code === 'OK' ? 'made' : 'refused'}`);
  if (after instanceof WriteError) return;
  const wrong = wrongsOf(before, after, call);
  if (code === 'OK') expect(wrong).toBeUndefined();
  if (wrong) tally.add(`stopped: ${/(gained (bypass|a level)|gained|was \w+)/.exec(wrong)![0]}`);
  if (isClearlyPermitted(before, after, call, subjects(before))) {
    expect(code, 'the call is plainly lawful').toBe('OK');
    tally.add('plainly lawful');
  }
}

/** Gives the admin a permission with one catch, which they then try to pass on without it. */
async function tempt(world: World, tally: Tally, { as, home }: Admin) {
  const { dice, state: s } = world;
  const grant = { assignable: as, permission: dice.pick(PATTERNS.slice(1)), on: home };
  const inputs = dice.pick<object[]>([
    [{ ...grant, expiresAt: new Date(s.now + HOUR).toISOString() }],
    [{ ...grant, when: 'resource.amount > 100' }],
    [grant, { ...grant, on: dice.pick(subtree(s, home)), effect: 'DENY' }],
    [grant, { ...grant, on: dice.pick(subtree(s, home)), effect: 'DENY', when: 'resource.amount > 100' }],
  ]);
  await world.call({ method: 'grantPermissions', input: inputs });
  const others = subjects(s).filter((assignable) => !findTenancyViolation(s, { assignable, on: home }));
  const input = { ...grant, assignable: dice.mostly(others, USERS, 100) };
  await attempt(world, tally, { method: 'grantPermission', input, as });
}

test(
  'a limited admin gives nobody more than they hold, harms no senior, and can do what is lawful',
  { timeout },
  async () => {
    const inWorld = await worlds();
    const tally = new Tally();
    const story = async (world: World) => {
      const { dice } = world;
      await world.found();
      let admin = await appoint(world);
      for (const method of round(dice, world.state)) {
        if (!isInOffice(world.state, admin) || dice.chance(8)) admin = await appoint(world);
        for (const [wanted, outcome] of [
          ['wrong', 'refused'],
          ['lawful', 'made'],
        ] as const) {
          // It tries again, as someone else, for an outcome that no call has had yet.
          for (let tries = 0; tries === 0 || (tries < 3 && !tally.counts[`${method} ${outcome}`]); tries++) {
            const as = tries > 0 || dice.chance(8) ? dice.pick(USERS) : admin.as;
            const call = choose(world, method, { ...admin, as }, wanted);
            if (call) await attempt(world, tally, call);
          }
        }
        if (dice.chance(12)) await tempt(world, tally, admin);
        // Others keep the organisation stocked with things that the admin could not have made.
        const upkeep = dice.pick([
          'assignRole',
          'assignRole',
          'grantPermission',
          'createRole',
          'createRoleable',
        ]);
        await world.call(someCall(dice, world.state, upkeep, admin.home));
        world.tick(4);
      }
      await world.expectSameRows();
    };
    await fc.assert(
      fc.asyncProperty(anyDice, (dice) => inWorld(dice, story)),
      runs(8),
    );
    const outcomes = MUTATIONS.flatMap((method) => [`${method} made`, `${method} refused`]);
    const stopped = ['gained', 'gained a level', 'was demoted'].map((wrong) => `stopped: ${wrong}`);
    expect(tally.missing([...outcomes, ...stopped, 'ESCALATION', 'LAST_HOLDER', 'plainly lawful'])).toEqual(
      [],
    );
  },
);
