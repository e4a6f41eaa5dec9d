import { expect, test } from 'vitest';
import { CALLER } from '../../src/library/methods.js';
import { importRoster } from '../../src/maintenance/transfer/import-roster.js';
import { Problems } from '../../src/maintenance/transfer/problems.js';
import type { Rostra } from '../../src/index.js';
import { openTwin } from '../support/rostra.js';
import { HEADER, addAcme, openStore, readFile, rosterOf } from './support.js';

async function acme() {
  const store = await openStore();
  await addAcme(store.rostra);
  return store;
}

/** Each row is a step of its own, as rows far apart in a large file are. */
async function inSteps(rostra: Rostra, text: string, addMembers = false) {
  const problems = new Problems();
  const { rows } = await readFile(HEADER + text);
  const counts = await importRoster(rostra[CALLER], [rows], problems, { batchSize: 1, addMembers });
  return { counts, problems: problems.listed.map(({ line, code }) => `${line} ${code}`) };
}

test('an import assigns and logs its rows, others see them at once, and a repeat changes nothing', async () => {
  const { rostra, load, dump } = await acme();
  await rostra.assignRole({ assignable: 'user:ada', role: 'viewer', on: 'project:1' });
  await rostra.assignRole({ assignable: 'user:bob', role: 'viewer', on: 'doc:a' });
  const twin = await openTwin(rostra);
  const request = { subject: 'user:ada', permission: 'posts:update', on: 'project:1' };
  expect((await twin.check(request)).allowed).toBe(false);

  const rows =
    'user:ada,EDITOR,project:001,\nuser:ada,editor,project:1,\nuser:bob,Viewer,doc:a,2090-01-31\nuser:bob,editor,doc:a,2001-01-31';
  const summary = '4 rows: 2 added, 1 with a new expiry, 0 unchanged, 1 duplicate, 1 role replaced.';
  const before = await dump();
  expect((await load(rows, '--dry-run')).stdout).toBe(`Would import ${summary} Nothing was kept.\n`);
  expect(await dump()).toEqual(before);

  expect(await load(rows)).toEqual({
    code: 0,
    stdout: `Imported ${summary}\n`,
    stderr: '1 row has an expiry in the past, and so no effect on checks.\n',
  });
  expect(await rosterOf(rostra)).toEqual(['user:bob viewer doc:a', 'user:ada editor project:1']);
  expect((await twin.check(request)).allowed).toBe(true);
  expect((await rostra.activity({ action: 'importRoster' })).totalCount).toBe(4);

  const after = await dump();
  expect(JSON.parse((await load(rows, '--json')).stdout)).toMatchObject({ rows: 4, added: 0, unchanged: 3 });
  expect(await dump()).toEqual(after);
});

test('every bad row is reported at once with its line, value and cause, and nothing is kept', async () => {
  const { rostra, load, dump } = await acme();
  await rostra.assignRole({ assignable: 'user:ada', role: 'owner', on: 'project:2' });
  const before = await dump();
  const rows = [
    'user:ada,viewer,doc:a,',
    'user:ada,veiwer,tenant:acme,',
    'user:ada,viewer,project:9,',
    'user:ada,viewer,project:x,',
    'user:gus,viewer,doc:a,',
    'user:new,viewer,doc:a,',
    'user:bob,owner,doc:a,',
    'user:bob,viewer,global,03/04/2090',
    'user:ada,viewer,doc:a,2090-01-31',
    'user:bob,viewer,project:1,',
    'user:bob,editor,project:01,',
    'team:core,viewer,team:web,',
    'team:web,viewer,team:core,',
    'team:none,viewer,doc:a,',
    'user:ada,viewer,project:2,',
  ].join('\n');
  const { code, stdout } = await load(rows, '--json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout).problems.map(({ line, value, code }: any) => `${line} ${value} ${code}`)).toEqual(
    [
      '3 veiwer NOT_FOUND',
      '4 project:9 NOT_FOUND',
      '5 project:x BAD_USER_INPUT',
      '6 user:gus TENANT_MISMATCH',
      '7 user:new ASSIGNABLE_NO_TENANT',
      '8 owner ROLE_NOT_ASSIGNABLE',
      '9 03/04/2090 BAD_USER_INPUT',
      '10 2090-01-31T00:00:00.000Z CONFLICT',
      '12 editor CONFLICT',
      '13 team:core CONFLICT',
      '15 team:none NOT_FOUND',
      '16 viewer LAST_HOLDER',
    ],
  );
  const { stderr } = await load(rows);
  expect(stderr).toContain(
    'roster.csv:3: role "veiwer": There is no role "veiwer" on tenant:acme. Did you mean "viewer"?',
  );
  expect(stderr).toContain('Add them to tenant:acme first, or use --add-members.');
  expect(stderr).toMatch(/rostra: Nothing was imported: the file has 12 problems\.\n$/);
  expect(await dump()).toEqual(before);
});

test('the rules validate the file as a whole, however it is split into batches', async () => {
  const { rostra } = await acme();
  await rostra.assignRole({ assignable: 'user:ada', role: 'owner', on: 'project:1' });
  const problemsOf = async (rows: string) => (await inSteps(rostra, rows)).problems;
  expect(await problemsOf('team:core,viewer,team:web\nteam:web,viewer,team:core')).toEqual(['2 CONFLICT']);
  expect(
    await problemsOf('user:bob,viewer,project:2\nuser:ada,viewer,doc:a\nuser:bob,editor,project:2'),
  ).toEqual(['4 CONFLICT']);
  expect(await problemsOf('user:ada,viewer,project:1\nuser:bob,owner,project:1,2090-01-31')).toEqual([
    '2 LAST_HOLDER',
  ]);
  expect(await rosterOf(rostra)).toEqual(['user:ada owner project:1']);
  expect(await problemsOf('user:ada,viewer,project:1\nuser:bob,owner,project:1')).toEqual([]);
  expect(await rosterOf(rostra)).toEqual(['user:ada viewer project:1', 'user:bob owner project:1']);
});

test('missing members join the outermost tenant that they need, with no other role, and groups never do', async () => {
  const { rostra } = await openStore({
    types: { tenant: { defaultRole: 'editor' }, team: { group: true }, doc: {} },
    roles: { viewer: {}, editor: {} },
  });
  await rostra.createTenant({ ref: 'tenant:z' });
  await rostra.createTenant({ ref: 'tenant:a', parent: 'tenant:z' });
  await rostra.createRoleables([
    { ref: 'doc:loose', parent: 'global' },
    { ref: 'team:core', parent: 'tenant:a' },
  ]);
  const refused = await inSteps(
    rostra,
    'user:ada,viewer,doc:loose\nuser:ada,viewer,tenant:a\nteam:core,viewer,tenant:z',
    true,
  );
  expect(refused.problems).toEqual(['2 ROLEABLE_NO_TENANT', '4 TENANT_MISMATCH']);

  const { counts } = await inSteps(rostra, 'user:ada,viewer,tenant:a\nuser:ada,viewer,tenant:z', true);
  expect(counts).toMatchObject({ added: 2, membersAdded: 1 });
  expect((await rostra.members({ tenant: 'tenant:z' })).nodes).toMatchObject([{ ref: 'user:ada' }]);
  expect(await rosterOf(rostra)).toEqual(['user:ada viewer tenant:a', 'user:ada viewer tenant:z']);
});

test('a name that fits two roles in another case is refused', async () => {
  const { rostra } = await acme();
  await rostra.createRole({ owner: 'doc:a', name: 'Lead' });
  await rostra.createRole({ owner: 'tenant:acme', name: 'lead' });
  expect((await inSteps(rostra, 'user:ada,LEAD,doc:a\nuser:bob,Lead,doc:a')).problems).toEqual([
    '2 BAD_USER_INPUT',
  ]);
});

test('a file that fails while it is read leaves nothing, and a session cannot import', async () => {
  const { rostra } = await acme();
  const rows = [{ line: 2, assignable: 'user:ada', role: 'viewer', on: 'global', expiresAt: null }];
  const failing = function* () {
    yield rows;
    throw new Error('The disk has gone.');
  };
  await expect(importRoster(rostra[CALLER], failing(), new Problems())).rejects.toThrow('The disk has gone.');
  const session = rostra.session({ subject: 'user:ada' })[CALLER];
  await expect(importRoster(session, [rows], new Problems())).rejects.toMatchObject({ code: 'FORBIDDEN' });
  expect(await rosterOf(rostra)).toEqual([]);
});
