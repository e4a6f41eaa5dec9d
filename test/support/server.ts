import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { SignJWT } from 'jose';
import { transpile } from '../../scripts/transpile.js';
import type { Rostra } from '../../src/index.js';
import { openLog } from '../../src/server/log.js';
import { startServer, type Observers } from '../../src/server/server.js';
import type { ServerOptions } from '../../src/server/settings.js';
import { cleanUp, cleanUpAfterFile } from './clean-up.js';

export const ADMIN_KEY = 'the-operator-key-of-the-tests-0123456789';
export const JWT_SECRET = 'the-jwt-secret-of-the-tests-0123456789';

/** A token for `user:<sub>` that lasts an hour. A claim set to undefined is left out. */
export function tokenFor(sub: unknown, claims: Record<string, unknown> = {}, secret = JWT_SECRET) {
  return new SignJWT({ sub: sub as string, exp: Math.floor(Date.now() / 1000) + 3600, ...claims })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(new TextEncoder().encode(secret));
}

export interface Answer {
  status: number;
  headers: Headers;
  data?: any;
  errors?: any[];
  /** The first error's code. */
  code?: string;
}

/** `url` has no path; `endpoint` is its `/graphql`. */
export function clientOf(url: string) {
  const endpoint = `${url}/graphql`;
  /** Sends an operation with that bearer token or key, or with none. */
  async function ask(bearer: string | null, query: string, variables?: object, headers: object = {}) {
    const response = await fetch(endpoint, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        ...(bearer !== null && { authorization: `Bearer ${bearer}` }),
        ...headers,
      },
      body: JSON.stringify({ query, variables }),
    });
    return answerOf(response);
  }
  return { url, endpoint, ask };
}

export async function answerOf(response: Response): Promise<Answer> {
  const body: any = await response.json();
  return {
    status: response.status,
    headers: response.headers,
    ...body,
    code: body.errors?.[0]?.extensions?.code,
  };
}

/** A server in this process, with `ADMIN_KEY` and `JWT_SECRET`, closed when the test (or else the file) ends. */
export async function serve(rostra: Rostra, options: ServerOptions = {}, observers: Observers = {}) {
  const logs: any[] = [];
  const log = openLog('info', { write: (line) => void logs.push(JSON.parse(line)) });
  const server = await startServer(
    rostra,
    { port: 0, adminKey: ADMIN_KEY, jwtSecret: JWT_SECRET, ...options },
    { log, ...observers },
  );
  cleanUp(server.close);
  return { ...clientOf(server.url), close: server.close, logs };
}

let built: ReturnType<typeof transpile> | undefined;

/** Builds the `rostra` command once for each test file that needs it, and returns its path. */
function buildCommand() {
  if (!built) {
    built = transpile();
    cleanUpAfterFile(() => {
      built?.remove();
      built = undefined;
    });
  }
  return built.main;
}

type Env = Record<string, string | undefined>;

/** Starts the `rostra` command, with no ROSTRA_ variable but those given. It is killed when the test ends. */
export function spawnRostra(args: string[], env: Env = {}, cwd?: string) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ROSTRA_'));
  const child = spawn(process.execPath, [buildCommand(), ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  /** Sends a signal, and gives the exit code and the output. */
  const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
  cleanUp(() => stop('SIGKILL'));
  return { child, output, exited, stop };
}

/**
 * `rostra serve` as a real process on a free port, with `ADMIN_KEY` and `JWT_SECRET`. It resolves when the
 * server listens, which it learns from the log, and rejects with its standard error if it exits first.
 */
export async function spawnServer(args: string[], env: Env = {}) {
  const spawned = spawnRostra(['serve', ...args], {
    ROSTRA_PORT: '0',
    ROSTRA_ADMIN_KEY: ADMIN_KEY,
    ROSTRA_JWT_SECRET: JWT_SECRET,
    ...env,
  });
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(spawned.child.stdout).on('line', (line) => {
      if (line.includes('"msg":"listening"')) resolve(JSON.parse(line).url);
    });
    void spawned.exited.then(({ code, stderr }) => reject(new Error(`Exited with ${code}: ${stderr}`)));
  });
  return { ...spawned, ...clientOf(url) };
}
