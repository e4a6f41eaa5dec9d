import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { transpile } from '../../scripts/transpile.js';
import { cleanUp, emptyStore } from '../support/database.js';
import { serverUrl } from '../support/server-url.js';
import { blocksOf, root } from './markdown.js';

const built = transpile();
afterAll(built.remove);

/** Nothing is fetched: the package is linked into the folder, and `npx` runs that one alone. */
const PRELUDE = `
npm() { case $1 in install | start | test) ;; *) command npm --offline --no-update-notifier "$@" ;; esac; }
npx() { [ "$1" = rostra ] && shift && node "$ROSTRA_MAIN" "$@"; }
exec 2>&1
`;

/** A block that ends in one of these goes on running, and the reader takes another terminal. */
const SERVES = /^(npx rostra serve.*|node server\.js)\n$(?![^])/m;

/** An empty folder in which the package is installed. */
export function emptyProject() {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-docs-'));
  cleanUp(() => rmSync(folder, { recursive: true, force: true }));
  const modules = join(folder, 'node_modules');
  mkdirSync(modules);
  symlinkSync(join(dirname(built.main), '../..'), join(modules, 'rostra'));
  for (const name of ['graphql', '@apollo', '@graphql-tools'])
    symlinkSync(join(root, 'node_modules', name), join(modules, name));
  return folder;
}

/** Where the tests have a server, a schema on it takes the place of the examples' embedded database. */
async function databaseFor() {
  if (!serverUrl) return { env: {}, adapt: (code: string) => code };
  const { schema } = await emptyStore();
  return {
    env: { ROSTRA_DATABASE: serverUrl, ROSTRA_SCHEMA: schema },
    adapt: (code: string) =>
      code
        .replace(
          /database: '(\.rostra|:memory:)'/,
          `database: process.env.ROSTRA_DATABASE, schema: '${schema}'`,
        )
        .replace(' --database .rostra', '')
        .replace('rostra test ', 'rostra test --database "$ROSTRA_DATABASE" '),
  };
}

function run(script: string, cwd: string, env: NodeJS.ProcessEnv) {
  // In a group of its own, so that a server ends with its shell.
  const child = spawn('bash', ['-ec', PRELUDE + script], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  cleanUp(() => (child.exitCode === null && process.kill(-child.pid!, 'SIGKILL'), closed));
  return new Promise<{ code: number | 'listening'; output: string }>((resolve, reject) => {
    let output = '';
    child.stdout.setEncoding('utf8').on('data', (text) => {
      output += text;
      if (SERVES.test(script) && /listening/i.test(output)) resolve({ code: 'listening', output });
    });
    closed.then(([code]) => resolve({ code, output }), reject);
  });
}

/**
 * Does what a page says, in bash: writes its files, and runs its `sh` blocks. Each must succeed, unless it says
 * `# exits with N`. A `text` block is the whole output of the one before, and a `json` block is part of it.
 */
export async function follow(text: string, options: { folder?: string; port?: number } = {}) {
  const { folder = emptyProject(), port = await freePort() } = options;
  const database = await databaseFor();
  const adapt = (code: string) => database.adapt(code).replaceAll('127.0.0.1:4000', `127.0.0.1:${port}`);
  const env = {
    ...database.env,
    PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
    HOME: folder,
    PORT: `${port}`,
    ROSTRA_PORT: `${port}`,
    ROSTRA_MAIN: built.main,
  };

  const outputs: string[] = [];
  for (const { file, language, code } of blocksOf(text)) {
    if (file) writeFileSync(join(folder, file), adapt(code));
    else if (language === 'text') expect(outputs.at(-1)).toBe(code);
    else if (language === 'json') expect(JSON.parse(outputs.at(-1)!)).toMatchObject(JSON.parse(code));
    else if (language === 'sh') {
      const { code: status, output } = await run(adapt(code), folder, env);
      const expected = SERVES.test(code) ? 'listening' : Number(/# exits with (\d)/.exec(code)?.[1] ?? 0);
      expect(status, `${code}\n${output}`).toBe(expected);
      outputs.push(output);
    } else throw new Error(`This block is neither a file, a command nor its output:\n${code}`);
  }
  return { outputs, url: `http://127.0.0.1:${port}` };
}
