import { readFileSync } from 'node:fs';
import { buildClientSchema, buildSchema } from 'graphql';
import { expect, test } from 'vitest';
import { sql } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { VARIED_POLICY as OLD, folder, json, rostra, useStore } from './support.js';

const NEW = `
types: { team: { group: true }, project: { seedRoles: { lead: { includes: [reader] } } } }
permissions: { posts: { crud: true }, approve: {}, download: { renamedFrom: export } }
aliases: { risky: [download] }
roles:
  owner: { level: 90, allow: ['*'], forbid: ['posts:*'] }
  editor: { level: 45, includes: [reader], allow: [posts:update, { permission: approve, when: resource.n < 9 }] }
  reader: { level: 10, allow: [posts:read, download], renamedFrom: viewer }
  member: { title: Member }
`;

test('policy diff says what each role gains and loses, by whatever way', async () => {
  const at = folder();
  const { code, out, err } = await rostra(
    'policy',
    'diff',
    at('old.yaml', OLD),
    at('new.yaml', NEW),
    '--exit-code',
  );
  expect(err + out).toBe(`Policy
! permissions.download.name: export -> download
! aliases.risky: ["download","posts:delete"] -> ["download"]

Role owner
- posts:* (permissions that are made later)
- posts:create
- posts:delete
- posts:read
- posts:update

Role editor
! level: 40 -> 45
! approve: when resource.n < 5 -> when resource.n < 9
+ download

Role reader
! name: viewer -> reader
+ download

Role banned (removed)
! suspends: true -> false

Seed role lead, for each new project
+ download
`);
  expect(code).toBe(1);
});

test('policy diff ignores how rules are written, and reports a change of bypass', async () => {
  const at = folder();
  const old = at('old.yaml', 'permissions: { p: { crud: true } }\nroles: { a: { allow: [p] } }');
  const spelt =
    'permissions: { p: { crud: true } }\nroles: { a: { allow: [p:read, p:create, p:update, p:delete] } }';
  expect(await rostra('policy', 'diff', old, at('new.yaml', spelt), '--exit-code')).toMatchObject({
    code: 0,
    out: 'The two policies mean the same.\n',
  });
  const { out } = await rostra(
    'policy',
    'diff',
    old,
    at('new.yaml', spelt.replace('allow', 'bypass: true, allow')),
    '--markdown',
  );
  expect(out).toMatch(/^```diff\nRole a\n! bypass: false -> true\n\+ authz:activity:read\n[^]*\n```\n$/);
});

test('with a database, policy diff names who is affected, and changes nothing', async () => {
  const at = folder();
  const { database, schema } = await useStore(at('old.yaml', OLD));
  const live = await openRostra(OLD, { database, schema });
  const on = 'global';
  await live.createRoleable({ ref: 'team:core', parent: on });
  await live.createRoles([
    { name: 'helper', owner: on, includes: ['viewer'] },
    { name: 'exporter', owner: on, allow: ['export'] },
  ]);
  await live.assignRoles([
    { assignable: 'team:core', role: 'editor', on },
    { assignable: 'user:ada', role: 'member', on: 'team:core' },
    { assignable: 'user:bob', role: 'helper', on },
    { assignable: 'user:eve', role: 'exporter', on },
  ]);
  await live.grantPermission({ assignable: 'user:cy', permission: 'risky', on, effect: 'DENY' });
  await live.grantPermission({ assignable: 'user:eve', permission: 'export', on });
  const { out } = await rostra('policy', 'diff', at('old.yaml'), at('new.yaml', NEW));
  expect(out.slice(out.indexOf('Affected'))).toBe(`Affected: 4 assignables

Holders of the role editor
  team:core on global
  user:ada on global, through team:core

Holders of the stored role helper of global
+ download
  user:bob on global

Holders of the deny risky
+ posts:delete is no longer denied
  user:cy on global
`);
  expect(await sql(`select * from ${schema}.rename`)).toEqual([]);
});

test('policy check gives each mistake with its line', async () => {
  const at = folder();
  expect((await rostra('policy', 'check', at('good.yaml', OLD))).code).toBe(0);
  const bad = at('bad.yaml', 'roles:\n  a: { levl: 1 }\n');
  expect(await rostra('policy', 'check', bad)).toMatchObject({
    code: 1,
    err: expect.stringContaining('bad.yaml:2:8'),
  });
  expect(await json('policy', 'check', bad)).toMatchObject({
    problems: [{ line: 2, path: ['roles', 'a', 'levl'] }],
  });
});

test('policy schema and schema print what the package ships', async () => {
  const shipped = readFileSync(new URL('../../schema/policy.schema.json', import.meta.url), 'utf8');
  expect(await json('policy', 'schema')).toEqual(JSON.parse(shipped));
  for (const schema of [buildSchema((await rostra('schema')).out), buildClientSchema(await json('schema'))]) {
    expect(schema.getMutationType()!.getFields()).toHaveProperty('assignRole');
  }
});

test('policy types notices a stale file, and overwrites only its own', async () => {
  const at = folder();
  const types = (policy: string, ...more: string[]) =>
    rostra('policy', 'types', at('p.yaml', policy), '--out', at('names.ts'), ...more);
  expect(
    [await types(OLD), await types(OLD, '--check'), await types(NEW, '--check')].map(({ code }) => code),
  ).toEqual([0, 0, 1]);
  at('names.ts', 'mine');
  expect((await types(NEW)).code).toBe(1);
  expect(readFileSync(at('names.ts'), 'utf8')).toBe('mine');
});
