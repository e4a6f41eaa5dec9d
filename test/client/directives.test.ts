import { readFileSync, readdirSync } from 'node:fs';
import { describe, vi } from 'vitest';
import { openRostra } from '../support/rostra.js';
import { serve } from '../support/server.js';
import { connectTo } from './support.js';

vi.mock('../directives/support/authorizer.js', () => ({
  async openAuthorizers(policy: object, options: { clock?: () => Date } = {}) {
    const admin = await openRostra(policy, { ...options, poolSize: 2 });
    const assignable = 'service:subgraph';
    await admin.grantPermission({ assignable, permission: 'authz:decisions:read', on: 'global' });
    const { key } = await admin.createApiKey({ assignable });
    return { admin, rostra: await connectTo((await serve(admin)).endpoint, key, options) };
  },
}));

const folder = new URL('../directives/', import.meta.url);
const files = readdirSync(folder).filter(
  (file) =>
    file.endsWith('.test.ts') &&
    /openWorld|openAuthorizers/.test(readFileSync(new URL(file, folder), 'utf8')),
);

describe.each(files)('against a server, %s', async (file) => {
  await import(`../directives/${file.replace('.test.ts', '')}.test.ts`);
});
