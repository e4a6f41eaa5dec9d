import { timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { Session } from '../../library/session.js';
import { RostraError } from '../../model/errors.js';
import { actFor } from '../../runtime/act-for.js';
import { API_KEY_PREFIX, findApiKey, hashApiKey } from '../../operations/api-keys.js';
import { Caller, TRUSTED, type Identity } from '../../runtime/caller.js';
import type { Runtime } from '../../runtime/runtime.js';
import { isSuspendedEverywhere, tenantBySlug } from '../../operations/viewer.js';
import { RateLimiter } from '../limits/rate-limiter.js';
import type { ServerSettings } from '../settings.js';
import { TokenVerifier, badToken } from './token-verifier.js';

/** What the gate reads of a request. Fastify's fits. */
export interface IncomingRequest {
  readonly headers: IncomingHttpHeaders;
  readonly ip: string;
}

export interface Authentication {
  readonly kind: 'anonymous' | 'person' | 'service' | 'operator';
  /** Whose limits it counts against. It holds no secret. */
  readonly callerId: string;
  readonly caller: Caller;
  /** For this request alone: it takes no new look at the store. */
  readonly session: Session;
}

type VerifiedCredentials = Omit<Authentication, 'session'>;

const ANONYMOUS: Identity = { principals: null };

/** Turns a request's headers into a caller. All that it reads shares one look at the store with the operation. */
export class Authenticator {
  readonly tokenVerifier: TokenVerifier;
  readonly #rateLimiter: RateLimiter;
  readonly #isAdminKey: (hash: string) => boolean;

  constructor(
    private readonly runtime: Runtime,
    settings: ServerSettings,
  ) {
    this.tokenVerifier = new TokenVerifier(runtime, settings);
    this.#rateLimiter = new RateLimiter(settings.limits);
    this.#isAdminKey = createSecretMatcher(settings.adminKey);
  }

  /**
   * With no credentials the caller is anonymous. Throws `UNAUTHENTICATED` for bad ones, `ACCOUNT_SUSPENDED`,
   * `LIMIT_EXCEEDED` past the caller's rate, or `UNAVAILABLE`; `statusOf` gives each one's HTTP status.
   * `session` is whom a key says that it acts for. It names the tenant too.
   */
  async authenticate(request: IncomingRequest, session?: unknown): Promise<Authentication> {
    const { kind, callerId, caller } = await this.verifyCredentials(request).catch((error: unknown) => {
      if (error instanceof RostraError && error.code === 'UNAUTHENTICATED')
        this.#rateLimiter.spend(identifyByAddress(request), 'rate');
      throw error;
    });
    this.#rateLimiter.spend(callerId, kind === 'service' || kind === 'operator' ? 'keyRate' : 'rate');
    const slug = readTenantSlug(request.headers);
    if (kind !== 'anonymous' && (await isSuspendedEverywhere(caller)))
      throw new RostraError('ACCOUNT_SUSPENDED', 'Your account is suspended.');
    if (session !== undefined) {
      const acting = await actFor(caller, session);
      return { kind, callerId, caller: acting, session: new Session(acting, true) };
    }
    const tenant = slug === undefined ? null : await tenantBySlug(caller, slug);
    const inTenant = tenant === null ? caller : caller.as({ ...caller.identity, tenant });
    return { kind, callerId, caller: inTenant, session: new Session(inTenant, true) };
  }

  /** Checks the credentials and no more, at no cost to the caller's rate. */
  async verifyCredentials(request: IncomingRequest): Promise<VerifiedCredentials> {
    const { runtime } = this;
    const token = readBearerToken(request.headers);
    const anonymous = new Caller(runtime, ANONYMOUS);
    if (token === undefined)
      return { kind: 'anonymous', callerId: identifyByAddress(request), caller: anonymous };
    const hash = hashApiKey(token);
    if (this.#isAdminKey(hash))
      return { kind: 'operator', callerId: 'operator', caller: anonymous.as(TRUSTED) };
    if (token.startsWith(API_KEY_PREFIX)) {
      const key = await findApiKey(anonymous, hash);
      if (!key) throw badToken('the API key is unknown, revoked or expired');
      const identity = { principals: [{ ref: key.assignable }], expiresAt: key.until, isKey: true };
      return { kind: 'service', callerId: `key ${hash.slice(0, 16)}`, caller: anonymous.as(identity) };
    }
    const identity = await this.tokenVerifier.verify(token);
    return {
      kind: 'person',
      callerId: `person ${identity.principals?.[0]?.ref}`,
      caller: anonymous.as(identity),
    };
  }
}

/** Compares hashes, so that the time taken tells nothing of the secret, not even its length. */
export function createSecretMatcher(secret: string | undefined): (hash: string) => boolean {
  if (secret === undefined) return () => false;
  const own = Buffer.from(hashApiKey(secret));
  return (hash) => timingSafeEqual(Buffer.from(hash), own);
}

/** A header that cannot be read is refused: its sender did not mean to be anonymous. */
export function readBearerToken({ authorization }: IncomingHttpHeaders): string | undefined {
  if (authorization === undefined || authorization === '') return undefined;
  const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (token === undefined)
    throw new RostraError(
      'UNAUTHENTICATED',
      'The Authorization header must be "Bearer", then a token or key.',
    );
  return token;
}

function identifyByAddress({ ip }: IncomingRequest): string {
  return `address ${ip}`;
}

export function readTenantSlug(headers: IncomingHttpHeaders): string | undefined {
  const tenant = headers['x-tenant'] || undefined;
  const account = headers['x-account-slug'] || undefined;
  if (tenant !== undefined && account !== undefined && tenant !== account)
    throw new RostraError('BAD_USER_INPUT', 'X-Tenant and X-Account-Slug name different tenants.');
  return (tenant ?? account)?.toString();
}
