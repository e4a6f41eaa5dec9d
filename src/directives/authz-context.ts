import type { AuthzSession } from '../model/authorizer.js';

/** What a request says about who sent it. Nothing here has been verified. */
export interface Credentials {
  /**
   * The bearer token from a socket's `connectionParams.authorization`, or else from the `Authorization`
   * header. Null if there is none.
   */
  readonly token: string | null;
  /**
   * Returns an HTTP header, or null. For a socket it reads the upgrade request. It never reads a connection
   * param, because a proxy cannot remove or verify those.
   */
  header(name: string): string | null;
  /** A socket's connection params. Over HTTP this is an empty object. */
  readonly params: Readonly<Record<string, unknown>>;
}

interface Request {
  readonly headers?: Headers | Readonly<Record<string, string | string[] | undefined>>;
}

/**
 * What a server passes to its context function. Yoga, Apollo and graphql-ws wrap the request; Fastify
 * does not.
 */
interface ContextArgument extends Request {
  readonly request?: Request;
  readonly req?: Request;
  readonly extra?: { readonly request?: Request };
  readonly connectionParams?: Credentials['params'] | null;
}

/**
 * Returns a `context` function for Apollo Server, GraphQL Yoga or graphql-ws. It puts a session at
 * `context.authz`, where guards look for one. If `identify` or `rostra.session` throws, the context function
 * rejects with that error.
 *
 * @param rostra A Rostra instance or a client.
 * @param identify Verifies the credentials, and returns what `rostra.session` takes. It runs for each HTTP
 * request, and for each operation on a socket.
 * @example
 * const context = authzContext(rostra, async ({ token }) => {
 *   if (!token) return { subject: null };
 *   const { payload } = await jwtVerify(token, key, { requiredClaims: ['sub', 'exp'] });
 *   return { subject: `user:${payload.sub}`, expiresAt: new Date(payload.exp! * 1000) };
 * });
 * await startStandaloneServer(new ApolloServer({ schema }), { context });
 */
export function authzContext<Identity, Session extends AuthzSession>(
  rostra: { session(identity: Identity): Session },
  identify: (credentials: Credentials) => NoInfer<Identity> | Promise<NoInfer<Identity>>,
): (incoming: object) => Promise<{ authz: Session }> {
  return async (incoming) => ({ authz: rostra.session(await identify(readCredentials(incoming))) });
}

function readCredentials(incoming: ContextArgument): Credentials {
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
