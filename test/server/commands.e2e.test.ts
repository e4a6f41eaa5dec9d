import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test, vi } from 'vitest';
import { addServeFlags } from '../../src/cli/commands/serve/flags.js';
import { readSecret } from '../../src/cli/secrets.js';
import { cleanUp, emptyStore } from '../support/database.js';
import { serverUrl } from '../support/server-url.js';
import { ADMIN_KEY, JWT_SECRET, clientOf, spawnRostra, spawnServer } from '../support/server.js';
import { POLICY_FILE, VIEWER } from './fixture.js';
import { OVERSIZED } from './oversized.js';

const folder = mkdtempSync(join(tmpdir(), 'rostra-serve-'));
cleanUp(() => rmSync(folder, { recursive: true, force: true }));
const secretFile = join(folder, 'secret');
writeFileSync(secretFile, `${JWT_SECRET}\n`);

test('rostra serve takes flags, variables and files, outlives oversized requests in a small heap, and stops cleanly', async () => {
  const env = {
    ROSTRA_JWT_SECRET: undefined,
    ROSTRA_JWT_SECRET_FILE: secretFile,
    ROSTRA_JWT_AUDIENCE: 'api',
  };
  const server = await spawnServer(
    ['--policy', POLICY_FILE, '--max-page', '5', '--jwt-roles-claim', 'roles'],
    {
      ...env,
      ROSTRA_DATABASE: serverUrl ?? ':memory:',
      ROSTRA_SCHEMA: serverUrl && (await emptyStore()).schema,
      ROSTRA_MAX_PAGE: '50',
      NODE_OPTIONS: '--max-old-space-size=192',
    },
  );
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const made = await spawnRostra(
    ['token', 'user:ada', '--roles', 'support', '--jwt-roles-claim', 'roles'],
    env,
  ).exited;
  const token = made.stdout.trim();
  const can = '{ viewer { ref can(permission: "posts:read", on: "global") } }';
  expect((await server.ask(token, can)).data.viewer).toEqual({ ref: 'user:ada', can: true });
  expect((await server.ask(ADMIN_KEY, '{ roleables(first: 6) { totalCount } }')).code).toBe('LIMIT_EXCEEDED');

  const oversized = Promise.all(
    OVERSIZED.map(([, , query, variables]) => server.ask(null, query, variables)),
  );
  expect((await server.ask(token, VIEWER)).status).toBe(200);
  expect(new Set((await oversized).map(({ code }) => code))).toEqual(new Set(['LIMIT_EXCEEDED']));

  const { code, stdout, stderr } = await server.stop();
  const messages = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
  expect([code, stderr, messages[0], messages.at(-1)]).toEqual([0, '', 'listening', 'stopped']);
});

test('rostra token has no default secret', async () => {
  const { code, stdout, stderr } = await spawnRostra(['token', 'ada']).exited;
  expect([code, stdout, stderr]).toEqual([1, '', expect.stringContaining('Set ROSTRA_JWT_SECRET')]);
});

test('each flag has a variable and a line in the manual, and refuses a bad value', () => {
  const command = () =>
    addServeFlags(new Command())
      .exitOverride()
      .configureOutput({ writeErr() {} });
  const manual = readFileSync(new URL('../../docs/server.md', import.meta.url), 'utf8');
  for (const { long, envVar } of command().options) {
    expect(envVar).toBe(`ROSTRA_${long!.slice(2).toUpperCase().replaceAll('-', '_')}`);
    expect(manual).toContain(`\`${long}\``);
  }
  for (const bad of ['--port=70000', '--port=1e3', '--max-depth=0', '--introspection=maybe', '--jwt-issuer='])
    expect(() => command().parse([bad], { from: 'user' })).toThrow('is invalid');
});

test('a secret comes from its variable or its file, and never from both', () => {
  expect(readSecret('KEY', {})).toBeUndefined();
  expect(readSecret('KEY', { KEY_FILE: secretFile })).toBe(JWT_SECRET);
  expect(() => readSecret('KEY', { KEY: 'a', KEY_FILE: secretFile })).toThrow('not both');
  expect(() => readSecret('KEY', { KEY_FILE: join(folder, 'missing') })).toThrow('ENOENT');
});

// The demo is always on the embedded database, so a run on a server would only repeat this.
test.skipIf(serverUrl)(
  "npm start's request shows an allowed and a denied field, and a second start keeps the data",
  async () => {
    async function start() {
      const script = new URL('../../examples/demo/start.ts', import.meta.url).pathname;
      const tsx = new URL('../../node_modules/tsx/dist/loader.mjs', import.meta.url).href;
      const child = spawn(process.execPath, ['--import', tsx, script], {
        cwd: folder,
        env: { PATH: process.env.PATH, ROSTRA_PORT: '0' },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      cleanUp(() => child.kill('SIGKILL'));
      let text = '';
      child.stdout.on('data', (chunk) => (text += chunk));
      await vi.waitFor(() => expect(text).toContain(" -d '"), 120_000);
      const stop = async () => (child.kill(), (await once(child, 'exit'))[0]);
      const [, token, body] = /Bearer (\S+)' \\\n {2}-d '(.*)'/.exec(text)!;
      return {
        ...clientOf(/http:[^ ]+(?=\/graphql)/.exec(text)![0]),
        stop,
        token,
        query: JSON.parse(body).query,
      };
    }

    const first = await start();
    expect(await first.ask(first.token, first.query)).toMatchObject({
      data: { allowed: { ref: 'project:website' }, denied: null },
      errors: [{ path: ['denied'], extensions: { code: 'FORBIDDEN' } }],
    });
    const ada = readFileSync(join(folder, '.rostra/tokens/ada'), 'utf8').trim();
    expect((await first.ask(ada, first.query)).errors).toBeUndefined();
    const remove =
      'mutation { removeMember(input: { tenant: "tenant:acme", assignable: "user:bob" }) { removed } }';
    expect((await first.ask(ada, remove)).errors).toBeUndefined();
    expect(statSync(join(folder, '.rostra/jwt-secret')).mode & 0o077).toBe(0);
    expect(await first.stop()).toBe(0);

    const second = await start();
    expect((await second.ask(first.token, first.query)).data).toEqual({ allowed: null, denied: null });
    await second.stop();
  },
  300_000,
);
