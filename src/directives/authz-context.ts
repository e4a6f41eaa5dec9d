import type { AuthzSession } from '../model/authorizer.js';

/** What a request says about who sent it. Nothing here has been verified. */
export interface Credentials {
  /** The bearer token: from a socket's `connectionParams.authorization`, or else the `Authorization` header. */
  readonly token: string | null;
  /** An HTTP header; for a socket, of its upgrade request. Never a connection param, which no proxy can vet. */
  header(name: string): string | null;
  /** A socket's connection params. Empty over HTTP. */
  readonly params: Readonly<Record<string, unknown>>;
}

interface Request {
  readonly headers?: Headers | Readonly<Record<string, string | string[] | undefined>>;
}

/** What servers pass to a context function: Yoga, Apollo, graphql-ws, and Fastify's own request. */
interface Incoming extends Request {
  readonly request?: Request;
  readonly req?: Request;
  readonly extra?: { readonly request?: Request };
  readonly connectionParams?: Credentials['params'] | null;
}

/**
 * The `context` function for Apollo Server, GraphQL Yoga or graphql-ws. `identify` verifies the
 * credentials and gives what `session` takes. It runs for each request, and each operation on a socket.
 */
export function authzContext<Identity, Session extends AuthzSession>(
  rostra: { session(identity: Identity): Session },
  identify: (credentials: Credentials) => NoInfer<Identity> | Promise<NoInfer<Identity>>,
): (incoming: object) => Promise<{ authz: Session }> {
  return async (incoming) => ({ authz: rostra.session(await identify(credentialsOf(incoming))) });
}

function credentialsOf(incoming: Incoming): Credentials {
  const { headers = {} } = incoming.request ?? incoming.req ?? incoming.extra?.request ?? incoming;
  const header = (name: string): string | null => {
    if (typeof headers.get === 'function') return (headers as Headers).get(name);
    const value = Object.entries(headers).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
    return Array.isArray(value) ? value.join(', ') : (value ?? null);
  };
  const params = incoming.connectionParams ?? {};
  const authorization = params.authorization ?? params.Authorization ?? header('authorization');
  const token = typeof authorization === 'string' ? /^Bearer +(\S+)$/i.exec(authorization)?.[1] : undefined;
  return { token: token ?? null, header, params };
}
