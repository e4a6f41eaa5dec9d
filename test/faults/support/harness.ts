import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, onTestFinished } from 'vitest';
import { transpile } from '../../../scripts/transpile.js';
import { connect, newCluster, sql } from './postgres.js';
import { until } from './process.js';
import { Server } from './server.js';

const built = transpile();
const cleanups: (() => unknown)[] = [built.remove];
afterAll(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
});

/** Runs it when the current test ends or, outside a test, when the file does. */
export function later(cleanup: () => unknown) {
  try {
    onTestFinished(async () => void (await cleanup()));
  } catch {
    cleanups.push(cleanup);
  }
}

export async function startCluster(options?: Parameters<typeof newCluster>[0]) {
  const cluster = await newCluster(options);
  later(cluster.close);
  return cluster;
}

/** Unless a test is about the time-out, a busy machine must not reach it. */
export function spawnServer(database: string, flags: string[] = [], policy?: string) {
  const server = new Server(built.main, database, ['--timeout-ms', '60000', ...flags], policy);
  later(() => server.end());
  return server;
}

export function startServer(database: string, flags?: string[], policy?: string) {
  return spawnServer(database, flags, policy).listening();
}

export function startServers(count: number, database: string, flags?: string[]) {
  return Promise.all(Array.from({ length: count }, () => startServer(database, flags)));
}

export function untilReady(...servers: Server[]) {
  return Promise.all(servers.map((server) => until('a server is ready', () => server.isReady())));
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-faults-'));
  later(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A small disk in memory; undefined where this user may not mount one. */
export function smallDisk(megabytes: number) {
  const folder = temporaryFolder();
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', `size=${megabytes}m`, 'tmpfs', folder], { stdio: 'ignore' });
  } catch {
    return undefined;
  }
  later(() => execFileSync('umount', ['--lazy', folder]));
  return folder;
}

/** Runs PL/pgSQL inside each write about `target`: after it has been validated and its rows written, before its commit. */
export async function duringWrite(url: string, target: string, statements: string) {
  await sql(
    url,
    `create function during() returns trigger language plpgsql as $$ begin ${statements}; return null; end $$;
    create trigger during after insert on rostra.activity for each row
      when (new.target = '${target}') execute function during()`,
  );
  const remove = () => sql(url, 'drop function if exists during cascade');
  later(remove);
  return remove;
}

/** Holds each write about `target` just before its commit, until `open` is called. */
export async function holdWrites(url: string, target: string, then = 'null') {
  const remove = await duringWrite(url, target, `perform pg_advisory_xact_lock_shared(1); ${then}`);
  const client = await connect(url);
  later(() => client.end());
  await client.query('select pg_advisory_lock(1)');
  return { open: () => client.end(), remove };
}

/** Resolves once that many connections wait for a lock. */
export async function untilWaiting(url: string, count: number) {
  await until(
    `${count} connections wait for a lock`,
    async () => (await sql(url, 'select from pg_locks where not granted')).length >= count,
  );
}
