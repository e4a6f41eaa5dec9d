import { expect, test } from 'vitest';
import { codeOf, openRostra, openTwin } from '../support/rostra.js';

const rostra = await openRostra(`
types: { project: { assignment: replace }, folder: {} }
roles: { viewer: { level: 1 }, editor: { level: 2 } }
`);
const twin = await openTwin(rostra);
const refs = ['folder:a', 'folder:b', 'folder:c', 'project:a'];
await rostra.createRoleables(refs.map((ref) => ({ ref, parent: 'global' })));

test('the same assignment twenty times at once makes one entry and one line in the log', async () => {
  const entry = { assignable: 'user:ada', role: 'viewer', on: 'folder:c' };
  await Promise.all(Array.from({ length: 20 }, (_, n) => (n % 2 ? rostra : twin).assignRole(entry)));
  expect((await rostra.roster({ on: 'folder:c' })).nodes).toHaveLength(1);
  expect((await rostra.activity({ within: 'folder:c', kind: 'ENTRY' })).nodes).toHaveLength(1);
});

test('two assignments at once leave one role where one replaces the other', async () => {
  const pair = { assignable: 'user:ada', on: 'project:a' };
  await Promise.all([
    rostra.assignRole({ ...pair, role: 'viewer' }),
    twin.assignRole({ ...pair, role: 'editor' }),
  ]);
  expect((await rostra.roster(pair)).nodes).toHaveLength(1);
});

test('of two moves that would make a cycle, one is refused', async () => {
  const codes = await Promise.all([
    codeOf(rostra.updateRoleable({ ref: 'folder:a', parent: 'folder:b' })),
    codeOf(twin.updateRoleable({ ref: 'folder:b', parent: 'folder:a' })),
  ]);
  expect(codes.sort()).toEqual(['CONFLICT', 'OK']);
});
