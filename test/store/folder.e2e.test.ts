import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Rostra } from '../../src/index.js';
import { cleanUp } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { serverUrl } from '../support/server-url.js';

const policy = { roles: { admin: {} } };

test.skipIf(serverUrl)(
  'a folder keeps its data, and is locked while it is open',
  { timeout: 180_000 },
  async () => {
    const database = mkdtempSync(join(tmpdir(), 'rostra-folder-'));
    cleanUp(() => rmSync(database, { recursive: true }));
    const first = await Rostra.open({ policy, database });
    await first.assignRole({ assignable: 'user:ada', role: 'admin', on: 'global' });
    await expect(Rostra.open({ policy, database })).rejects.toThrow(
      `is locked: process ${process.pid} is using it`,
    );
    await first.close();
    const second = await openRostra(policy, { database });
    expect(await second.hasRole({ subject: 'user:ada', on: 'global', name: 'admin' })).toBe(true);
  },
);
