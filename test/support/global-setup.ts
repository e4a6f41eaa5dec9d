import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { serverUrl } from './server-url.js';

declare module 'vitest' {
  interface ProvidedContext {
    emptyDatabase: string;
  }
}

/** Creating an embedded database takes seconds, so it is done once, and each test file starts from a dump. */
export default async function setup(project: TestProject) {
  if (serverUrl) return;
  const { PGlite } = await import('@electric-sql/pglite');
  const folder = mkdtempSync(join(tmpdir(), 'rostra-tests-'));
  const pglite = await PGlite.create();
  const dump = await pglite.dumpDataDir('none');
  await pglite.close();
  writeFileSync(join(folder, 'empty.tar'), Buffer.from(await dump.arrayBuffer()));
  project.provide('emptyDatabase', join(folder, 'empty.tar'));
  return () => rmSync(folder, { recursive: true, force: true });
}
