import { randomBytes } from 'node:crypto';
import { createClient } from 'graphql-ws';
import { beforeAll, expect, test, vi } from 'vitest';
import WebSocket from 'ws';
import { startApp, type App } from '../../examples/projects/app.js';
import { seed } from '../../examples/projects/seed.js';
import { cleanUp, ormOptions, sql } from '../support/database.js';
import { serverUrl } from '../support/server-url.js';

let app: App;
beforeAll(async () => {
  const schema = `example_${randomBytes(6).toString('hex')}`;
  if (serverUrl) cleanUp(() => sql(`drop schema ${schema}, ${schema}_authz cascade`));
  app = await startApp({ ...(await ormOptions()), schema }, 0);
  cleanUp(() => app.close());
  await seed(app);
});

const bearer = async (user: string, tenant = user === 'gus' ? 'globex' : 'acme') =>
  `Bearer ${await app.signIn(user, tenant)}`;
async function ask(user: string, query: string, { path = 'graphql', tenant }: any = {}) {
  const headers = { authorization: await bearer(user, tenant), 'content-type': 'application/json' };
  const response = await fetch(`${app.url}/${path}`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ query }),
  });
  const { data, errors = [], extensions }: any = await response.json();
  return {
    ...data,
    codes: errors.map((error: any) => error.extensions.code),
    permissions: extensions?.permissions,
  };
}

test('each viewer pages through their own projects', async () => {
  const page = (user: string, after: string | null = null) =>
    ask(
      user,
      `{ projects(first: 2, after: ${JSON.stringify(after)}) { totalCount endCursor nodes { name budget } } }`,
    );
  const { projects } = await page('ada');
  expect(projects).toMatchObject({
    totalCount: 3,
    nodes: [{ name: 'Website', budget: 12_000 }, { name: 'Payroll' }],
  });
  expect((await page('ada', projects.endCursor)).projects.nodes).toEqual([
    { name: 'Office move', budget: null },
  ]);
  expect(await page('bob')).toMatchObject({
    projects: { totalCount: 1, nodes: [{ name: 'Website', budget: null }] },
    codes: ['FORBIDDEN'],
    permissions: ['projects:create'],
  });
  expect((await page('gus')).projects.nodes).toEqual([{ name: 'Merger', budget: 900_000 }]);
});

test('another tenant’s project is out of reach, by id and by claiming its tenant', async () => {
  expect(await ask('gus', '{ project(id: 1) { name } }')).toMatchObject({
    project: null,
    codes: ['FORBIDDEN'],
  });
  expect((await ask('gus', '{ projects { totalCount } }', { tenant: 'acme' })).codes).toEqual(['FORBIDDEN']);
});

test('a project and its roles are made together or not at all, and go together', async () => {
  const create = (user: string) =>
    ask(
      'bob',
      `mutation { createProject(name: "Party", budget: 5, contributors: ["${user}"]) { id budget } }`,
    );
  const count = async () => (await ask('ada', '{ projects { totalCount } }')).projects.totalCount;
  expect([(await create('gus')).codes, await count()]).toEqual([['TENANT_MISMATCH'], 3]);
  const { id, budget } = (await create('ada')).createProject;
  expect([budget, await count()]).toEqual([5, 4]);
  expect((await ask('bob', `mutation { deleteProject(id: ${id}) }`)).deleteProject).toBe(true);
  expect(await app.rostra.roleable({ ref: `project:${id}` })).toBeNull();
});

test('a contributor finishes only their own tasks', async () => {
  const add = async (user: string) =>
    (await ask(user, 'mutation { addTask(project: 1, title: "Draw") { id } }')).addTask.id;
  const finish = (id: string) => ask('bob', `mutation { finishTask(id: ${id}) { done } }`);
  expect((await finish(await add('bob'))).finishTask).toEqual({ done: true });
  expect((await finish(await add('ada'))).codes).toEqual(['FORBIDDEN']);
  expect((await ask('bob', '{ project(id: 1) { tasks { done } } }')).project.tasks).toEqual([
    { done: true },
    { done: false },
  ]);
});

test('a subscription delivers until its role is revoked', async () => {
  const connectionParams = { authorization: await bearer('bob') };
  const client = createClient({
    url: `${app.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams,
  });
  cleanUp(() => client.dispose());
  const results: any[] = [];
  const ended = (async () => {
    for await (const result of client.iterate({ query: 'subscription { taskAdded(project: 1) { title } }' }))
      results.push(result);
  })();
  const add = (title: string) => ask('ada', `mutation { addTask(project: 1, title: "${title}") { id } }`);
  await vi.waitUntil(() => add('Seen').then(() => results.length > 0), { timeout: 30_000 });
  const revoke = 'mutation { revokeRole(input: { assignable: "user:bob", on: "project:1" }) { removed } }';
  expect((await ask('ada', revoke, { path: 'authz' })).revokeRole).toEqual({ removed: 1 });
  await add('Hidden');
  await ended;
  expect(results[0]).toEqual({ data: { taskAdded: { title: 'Seen' } } });
  expect(results.at(-1).errors[0].extensions.code).toBe('FORBIDDEN');
  expect(JSON.stringify(results)).not.toContain('Hidden');
});
