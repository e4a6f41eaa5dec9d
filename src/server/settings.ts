import { badInput, quote } from '../model/errors.js';
import { isTypeName } from '../model/refs.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { DEFAULT_SERVER_LIMITS, KEY_RATE_FACTOR, type ServerLimits } from './limits/defaults.js';

/**
 * The server's settings, with the defaults filled in. `docs/server.md` gives each one's flag and variable.
 */
export interface ServerSettings {
  readonly host: string;
  /** Port 0 takes any free port. */
  readonly port: number;
  /** The operator's key. A request that bears it is trusted. */
  readonly adminKey?: string | undefined;
  /** A key that opens `/metrics`, and nothing else. */
  readonly metricsKey?: string | undefined;
  /** The secret that verifies HS256 tokens. */
  readonly jwtSecret?: string | undefined;
  /** The URL of the identity provider's public keys. */
  readonly jwksUrl?: string | undefined;
  readonly jwtIssuer?: string | undefined;
  readonly jwtAudience?: string | undefined;
  /** A token acts as the subject `<jwtSubjectType>:<value of this claim>`. */
  readonly jwtSubjectClaim: string;
  readonly jwtSubjectType: string;
  /** A claim that gives roles on `global`. Only the policy's `sessionRoles` count. */
  readonly jwtRolesClaim?: string | undefined;
  readonly introspection: boolean;
  /**
   * A prefix for the names of types and root fields, for a supergraph that already has some of those names.
   */
  readonly namePrefix?: string | undefined;
  /** The URL at which others reach this server, for AuthZEN's discovery document. */
  readonly publicUrl?: string | undefined;
  readonly console: boolean;
  readonly corsOrigins: readonly string[];
  /** The addresses or ranges of the proxies whose `X-Forwarded-For` is trusted. */
  readonly trustProxy: readonly string[];
  readonly logLevel: string;
  /** How long requests under way may take once the server is stopping. */
  readonly drainMs: number;
  readonly limits: ServerLimits;
}

export type ServerOptions = Partial<Omit<ServerSettings, 'limits'>> & {
  readonly limits?: Partial<ServerLimits>;
};

export const DEFAULT_SETTINGS = {
  host: '127.0.0.1',
  port: 4000,
  jwtSubjectClaim: 'sub',
  jwtSubjectType: 'user',
  introspection: true,
  console: true,
  corsOrigins: [],
  trustProxy: [],
  logLevel: 'info',
  drainMs: 10_000,
} as const satisfies ServerOptions;

/** Anyone with a token can guess at its secret offline, so RFC 7518 requires as many bits as the hash has. */
const MIN_SECRET_LENGTH = 32;
const MIN_KEY_LENGTH = 16;

const HOW_TO_MAKE = 'Make one with: openssl rand -hex 32';

function refuse(message: string): never {
  throw badInput(message);
}

function omitUndefined<Value extends object>(object: Value | undefined): Value {
  return Object.fromEntries(Object.entries(object ?? {}).filter(([, value]) => value !== undefined)) as Value;
}

export function requireStrongSecret(secret: string): void {
  if (secret.length < MIN_SECRET_LENGTH)
    refuse(`ROSTRA_JWT_SECRET must have at least ${MIN_SECRET_LENGTH} characters. ${HOW_TO_MAKE}`);
}

/** Fills in the defaults. Throws `BAD_USER_INPUT` for a setting that is malformed or unsafe. */
export function resolveServerSettings(options: ServerOptions): ServerSettings {
  const limits = { ...DEFAULT_SERVER_LIMITS, ...omitUndefined(options.limits) };
  const keyRate = options.limits?.keyRate ?? limits.rate * KEY_RATE_FACTOR;
  const settings: ServerSettings = {
    ...DEFAULT_SETTINGS,
    ...omitUndefined(options),
    limits: { ...limits, keyRate },
  };
  const { adminKey, metricsKey, jwtSecret, jwksUrl, jwtSubjectType } = settings;

  if (jwtSecret !== undefined) requireStrongSecret(jwtSecret);
  for (const [name, key] of Object.entries({ ROSTRA_ADMIN_KEY: adminKey, ROSTRA_METRICS_KEY: metricsKey })) {
    if (key === undefined) continue;
    if (key.length < MIN_KEY_LENGTH)
      refuse(`${name} must have at least ${MIN_KEY_LENGTH} characters. ${HOW_TO_MAKE}`);
    if (!/^[!-~]+$/.test(key)) refuse(`${name} travels in a header, so it must be ASCII with no spaces.`);
  }
  if (metricsKey !== undefined && metricsKey === adminKey)
    refuse('ROSTRA_METRICS_KEY must differ from ROSTRA_ADMIN_KEY.');

  if (jwksUrl !== undefined && !(/^https?:\/\/[^@/]+(\/|$)/i.test(jwksUrl) && URL.canParse(jwksUrl)))
    refuse('ROSTRA_JWKS_URL must be an http or https URL with no password in it.');
  const { publicUrl } = settings;
  if (
    publicUrl !== undefined &&
    !(/^https?:\/\/[^@/?#]+(\/[^?#]*)?$/i.test(publicUrl) && URL.canParse(publicUrl))
  )
    refuse('ROSTRA_PUBLIC_URL must be like https://authz.example.com, with no password, query or fragment.');
  if (!isTypeName(jwtSubjectType))
    refuse(`The subject type ${quote(jwtSubjectType)} must be a word such as "user".`);
  for (const origin of settings.corsOrigins) {
    if (origin !== '*' && !(URL.canParse(origin) && new URL(origin).origin === origin))
      refuse(`The CORS origin ${quote(origin)} must be like https://app.example.com, with no path.`);
  }
  return settings;
}

/** Throws `BAD_USER_INPUT` if the settings for tokens cannot work with this policy. */
export function requireFitsPolicy(
  { jwtRolesClaim, jwtSubjectType }: ServerSettings,
  policy: CompiledPolicy,
): void {
  if (jwtRolesClaim !== undefined && policy.spec.sessionRoles.size === 0)
    refuse(
      'A roles claim is set, but the policy has no sessionRoles. List there the roles that a token may give.',
    );
  if (policy.isGroup(`${jwtSubjectType}:0`))
    refuse(`The subject type ${quote(jwtSubjectType)} is a group's. A token stands for one person.`);
}
