import type { Client } from 'graphql-ws/client';
import { assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import { isObject } from '../model/json.js';
import type { Activity, Edge } from '../model/results.js';
import { readData, fromGraphQLError, unavailable } from './errors.js';
import type { SessionIdentity } from './identity.js';
import { buildVariables } from './inputs.js';
import { exactJson } from './json.js';
import { apiSchema, buildDocument, type ApiClient } from './api-client.js';
import { decode } from './results.js';

type Stream = AsyncIterableIterator<Edge<Activity>>;

/** Opens `changes` subscriptions. Each one has its own WebSocket, because a socket has only one identity. */
export class ChangeStreams {
  readonly #open = new Set<Client>();

  constructor(private readonly apiClient: ApiClient) {}

  async open(input: unknown, from: unknown, identity: SessionIdentity | undefined): Promise<Stream> {
    const { apiClient } = this;
    const field = assertDefined(apiSchema.getSubscriptionType()?.getFields().changes);
    const variables = JSON.parse(exactJson(buildVariables(field, input, from))) as Record<string, unknown>;
    // graphql-ws does not tell when a subscription has begun. Fetching a cursor first makes sure that the
    // stream misses no event from after this call.
    variables.after = await apiClient.call('changesCursor', input, from, identity);

    const client = await this.#connect(identity);
    const results = client.iterate({ query: buildDocument('subscription', field), variables });
    const end = async (): Promise<IteratorReturnResult<undefined>> => {
      this.#open.delete(client);
      await results.return?.();
      await Promise.resolve(client.dispose()).catch(() => {});
      return { done: true, value: undefined };
    };
    const stream: Stream = {
      [Symbol.asyncIterator]: () => stream,
      return: end,
      next: async () => {
        try {
          const step = await results.next();
          if (step.done) return await end();
          return {
            done: false,
            value: decode(field.type, readData(step.value).changes, false) as Edge<Activity>,
          };
        } catch (error) {
          const wasEnded = !this.#open.has(client);
          const last = await end();
          if (wasEnded) return last;
          throw translateStreamError(error);
        }
      },
    };
    return stream;
  }

  async #connect(identity: SessionIdentity | undefined): Promise<Client> {
    const [{ createClient }, { WebSocket }] = await Promise.all([import('graphql-ws/client'), import('ws')]);
    const { url, key, timeoutMs } = this.apiClient.settings;
    this.apiClient.transport.requireOpen();
    let pongTimer: NodeJS.Timeout | undefined;
    const client: Client = createClient({
      url: url.href.replace(/^http/, 'ws'),
      webSocketImpl: class extends WebSocket {
        constructor(address: string, protocol: string) {
          super(address, protocol, { handshakeTimeout: timeoutMs });
        }
      },
      connectionParams: { authorization: `Bearer ${key}`, actFor: identity?.payload },
      connectionAckWaitTimeout: timeoutMs,
      retryAttempts: 0,
      keepAlive: 10_000,
      on: {
        ping: (received) => {
          if (!received) pongTimer = setTimeout(() => client.terminate(), timeoutMs);
        },
        pong: (received) => received && clearTimeout(pongTimer),
        closed: () => clearTimeout(pongTimer),
      },
    });
    this.#open.add(client);
    return client;
  }

  async close(): Promise<void> {
    const clients = [...this.#open];
    this.#open.clear();
    await Promise.allSettled(clients.map(async (client) => client.dispose()));
  }
}

function translateStreamError(error: unknown): RostraError {
  if (error instanceof RostraError) return error;
  if (Array.isArray(error)) return fromGraphQLError(error[0]);
  if (isObject(error) && (error.code === 4401 || error.code === 4403))
    return new RostraError('UNAUTHENTICATED', 'The server no longer accepts the credentials of this stream.');
  return unavailable("closed the stream. Resume from the last event's cursor", error);
}
