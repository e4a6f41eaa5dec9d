import { expect, test } from 'vitest';
import { OPEN_AUTHORIZER, type Demand } from '../../src/model/authorizer.js';
import { openRostra } from '../support/rostra.js';

test('checkBatch gives each row its own answer when their assignments are nearly the same', async () => {
  const rostra = await openRostra(`
    types: { doc: {}, note: { permissions: [read] } }
    permissions: [read, edit]
    roles: { all: { level: 5, allow: ['*'] }, reader: { allow: [read] }, banned: { suspends: true } }`);
  await rostra.createRoleables(
    ['tenant:a', 'tenant:b'].map((ref) => ({ ref, parent: 'global', creator: 'user:ada' })),
  );
  const docs = Array.from({ length: 9 }, (_, n) => `doc:${n}`);
  const refs = [...docs, 'note:0', 'tenant:inner', 'tenant:other', 'doc:elsewhere'];
  await rostra.createRoleables(
    refs.map((ref) => ({ ref, parent: ref === 'doc:elsewhere' ? 'tenant:b' : 'tenant:a' })),
  );
  await rostra.createPermissions(['tenant:b', 'tenant:inner'].map((owner) => ({ name: 'local', owner })));
  await rostra.createRole({ name: 'junior', owner: 'doc:1', level: 1 });
  const ada = { assignable: 'user:ada' };
  await rostra.assignRoles([
    ...refs.map((on) => ({ ...ada, on, role: on === 'doc:2' ? 'reader' : 'all' })),
    { ...ada, on: 'doc:3', role: 'banned' },
  ]);
  await rostra.grantPermissions([
    { ...ada, on: 'doc:4', permission: 'edit', effect: 'DENY' },
    { ...ada, on: 'doc:5', permission: 'read', effect: 'DENY' },
    { ...ada, on: 'doc:6', permission: 'edit' },
    { ...ada, on: 'doc:7', permission: 'edit', effect: 'DENY', when: 'resource.locked' },
  ]);
  const demands: Demand[] = [
    ...['read', 'edit', 'local'].map(
      (name) => ({ kind: 'permission', match: 'all', names: [name] }) as const,
    ),
    { kind: 'role', match: 'atLeast', names: ['junior'] },
  ];

  for (const targets of [refs, refs.toReversed()].map((order) =>
    [...order, 'doc:unstored', 'malformed'].map((on) => ({ on })),
  )) {
    const authorizer = rostra.session({ subject: 'user:ada' })[OPEN_AUTHORIZER]();
    const results = await authorizer.checkBatch!(demands, targets);
    for (const [row, { on }] of targets.entries()) {
      const guardResults = await Promise.all(demands.map((demand) => authorizer.ask({ demand, on })));
      const expected = guardResults.map(({ allowed, reason }, index) =>
        on === 'doc:7' && index === 1 ? undefined : allowed || reason,
      );
      expect(results[row], on).toEqual(expected);
    }
  }
});
