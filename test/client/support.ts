import { createServer, type RequestListener, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { connect, type ConnectOptions } from '../../src/client/index.js';
import type { Rostra } from '../../src/index.js';
import { cleanUp } from '../support/database.js';
import { ADMIN_KEY } from '../support/server.js';

/** A client that is closed when the test (or else the file) ends. Without a key it is the operator. */
export async function connectTo(url: string, key = ADMIN_KEY, more: Partial<ConnectOptions> = {}) {
  const client = await connect({ url, key, timeoutMs: 50_000, ...more });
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

export async function listen(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  cleanUp(() => (server.closeAllConnections(), new Promise((resolve) => server.close(resolve))));
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Gives the status and the text to answer with; or nothing, having dealt with the response itself. */
export type Fault = (
  forward: () => Promise<string>,
  response: ServerResponse,
) => Promise<[number, string] | void> | [number, string] | void;

/** Stands between a client and its server. It keeps each request, and runs `fault` in the server's place. */
export async function relayTo(endpoint: string) {
  const relay = {
    url: '',
    bodies: [] as any[],
    sockets: new Set<unknown>(),
    fault: undefined as Fault | undefined,
  };
  relay.url = await listen(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString();
    relay.bodies.push(JSON.parse(body));
    relay.sockets.add(request.socket);
    const headers = { authorization: request.headers.authorization!, 'content-type': 'application/json' };
    const forward = async () => {
      const answer = await fetch(endpoint, { method: 'POST', headers, body });
      response.statusCode = answer.status;
      return answer.text();
    };
    if (!relay.fault) return response.end(await forward());
    const reply = await relay.fault(forward, response);
    if (reply) response.writeHead(reply[0]).end(reply[1]);
  });
  return relay;
}
