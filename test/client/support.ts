import { connect, type ConnectOptions } from '../../src/client/index.js';
import type { Rostra } from '../../src/index.js';
import { cleanUp } from '../support/database.js';
import { ADMIN_KEY } from '../support/server.js';

/** A client that is closed when the test (or else the file) ends. Without a key it is the operator. */
export async function connectTo(url: string, key = ADMIN_KEY, more: Partial<ConnectOptions> = {}) {
  const client = await connect({ url, key, ...more });
  cleanUp(() => client.close());
  return client;
}

/** The key of a service that is granted these permissions there. */
export async function keyFor(rostra: Rostra, name: string, permissions: string[], on = 'global') {
  const assignable = `service:${name}`;
  if (on.startsWith('tenant:')) await rostra.addMember({ tenant: on, assignable });
  for (const permission of permissions) await rostra.grantPermission({ assignable, permission, on });
  return (await rostra.createApiKey({ assignable })).key;
}
