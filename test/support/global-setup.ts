import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { serverUrl } from './server-url.js';

declare module 'vitest' {
  interface ProvidedContext {
    emptyDatabase: string;
  }
}

const modules = join(import.meta.dirname, '../../node_modules');

/**
 * Creating an embedded database takes seconds, so each one starts from a dump. The dump holds nothing of Rostra's,
 * and is kept between runs for each version of PGlite.
 */
export default async function setup(project: TestProject) {
  if (serverUrl) return;
  const { version } = JSON.parse(readFileSync(join(modules, '@electric-sql/pglite/package.json'), 'utf8'));
  const path = join(modules, '.cache', `empty-pglite-${version}.tar`);
  if (!existsSync(path)) await dumpEmptyDatabase(path);
  project.provide('emptyDatabase', path);
}

async function dumpEmptyDatabase(path: string) {
  const { PGlite } = await import('@electric-sql/pglite');
  const pglite = await PGlite.create();
  const dump = await pglite.dumpDataDir('none');
  await pglite.close();
  mkdirSync(dirname(path), { recursive: true });
  // The rename keeps another run from reading a half-written file.
  const partial = `${path}.${process.pid}`;
  writeFileSync(partial, Buffer.from(await dump.arrayBuffer()));
  renameSync(partial, path);
}
