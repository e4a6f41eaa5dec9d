import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { run } from '../../src/cli/run.js';
import { Database } from '../../src/store/db/database.js';
import { cleanUp, emptyStore } from '../support/database.js';

/** Runs the command line in this process. */
export async function rostra(...args: string[]) {
  const listeners = process.stdout.listeners('error');
  const [out, err] = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, 'write').mockReturnValue(true),
  );
  const text = (spy: typeof out) => spy.mock.calls.map(([chunk]) => chunk).join('');
  try {
    await run(createProgram(), ['node', 'rostra', ...args]);
    return { code: process.exitCode ?? 0, out: text(out), err: text(err) };
  } finally {
    process.exitCode = undefined;
    for (const spy of [out, err]) spy.mockRestore();
    for (const each of process.stdout.listeners('error'))
      if (!listeners.includes(each)) process.stdout.off('error', each as never);
  }
}

export async function json(...args: string[]) {
  const { out, err } = await rostra(...args, '--json');
  return out ? JSON.parse(out) : Promise.reject(new Error(err));
}

/** Gives paths in a temporary folder, and writes the text where there is one. */
export function folder() {
  const path = mkdtempSync(join(tmpdir(), 'rostra-cli-'));
  cleanUp(() => rmSync(path, { recursive: true, force: true }));
  return (name: string, text?: string | Buffer) => {
    if (text !== undefined) writeFileSync(join(path, name), text);
    return join(path, name);
  };
}

export function setEnv(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  cleanUp(() => vi.unstubAllEnvs());
}

/** Points the commands at an empty store. Without a server, a URL stands for the worker's embedded database. */
export async function useStore(policy: string) {
  const store = await emptyStore();
  const url = typeof store.database === 'string' ? store.database : 'postgres://127.0.0.1/embedded';
  if (url !== store.database) {
    const { open } = Database;
    const spy = vi.spyOn(Database, 'open').mockImplementation(async (location, settings) => {
      const borrowed = location === url || (typeof location !== 'string' && lent.has(location));
      const database = await open(borrowed ? store.database : location, settings);
      if (borrowed) lent.add(database.orm);
      return database;
    });
    const lent = new WeakSet<object>();
    cleanUp(() => spy.mockRestore());
  }
  setEnv({ ROSTRA_POLICY: policy, ROSTRA_DATABASE: url, ROSTRA_SCHEMA: store.schema });
  return { ...store, url };
}

/** A policy with a seed role, an alias, a condition and a suspension. */
export const VARIED_POLICY = `
types: { team: { group: true }, project: { seedRoles: { lead: { includes: [viewer] } } } }
permissions: { posts: { crud: true }, approve: {}, export: {} }
aliases: { risky: [posts:delete, export] }
roles:
  owner: { level: 90, allow: ['*'] }
  editor: { level: 40, includes: [viewer], allow: [posts:update, { permission: approve, when: resource.n < 5 }] }
  viewer: { level: 10, allow: [posts:read] }
  member: {}
  banned: { suspends: true }
`;
