import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { RostraError, badInput } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { requireWithin } from '../model/limits.js';
import { requireService } from '../runtime/act-for.js';
import { API_KEY_PREFIX } from '../runtime/api-keys.js';
import type { Caller } from '../runtime/caller.js';
import { anyObject, parse } from '../runtime/input/validators.js';
import { listGatewayPolicies } from '../authorizer/gateway-policies.js';
import { readTenantSlug, type IncomingRequest } from './auth/authenticator.js';
import type { ServerDependencies } from './dependencies.js';
import { usePlainJsonErrors } from './plain-errors.js';

/**
 * Each list has Router 2's context key, then Router 1's. Router 2 also sends the old keys under
 * `context: true`.
 */
const POLICY_KEYS = ['apollo::authorization::required_policies', 'apollo_authorization::policies::required'];
const CLAIM_KEYS = ['apollo::authentication::jwt_claims', 'apollo_authentication::JWT::claims'];

const payloadSchema = z.object({
  version: z.literal(1),
  stage: z.string(),
  id: z.string().optional(),
  headers: z.record(z.string(), z.array(z.string())).nullish(),
  context: z.object({ entries: anyObject }).nullish(),
});

type Payload = z.output<typeof payloadSchema>;

/** Adds `/coprocessor`, which Apollo Router calls at its SupergraphRequest stage to evaluate `@policy`. */
export function registerCoprocessorRoute(app: FastifyInstance, deps: ServerDependencies): void {
  usePlainJsonErrors(app, deps);
  app.post('/coprocessor', async (request) => {
    const { callerId, caller } = await deps.authenticator.authenticate(readCredentials(request));
    request.logFields = { caller: caller.subject ?? callerId };
    requireService(caller, "vouch for a request's claims");
    const payload = parse(payloadSchema, request.body);
    const { version, stage, id, context } = payload;
    const entries = context && { ...context.entries, ...(await evaluatePolicies(deps, caller, payload)) };
    // The reply has no headers or body, because the router would replace the request's own with them.
    return { version, stage, id, control: 'continue', ...(entries && { context: { entries } }) };
  });
}

/**
 * Accepts an API key in the URL as well as in the header, because the router's settings for a coprocessor
 * have a URL but no headers. The operator's key is never accepted in a URL.
 */
function readCredentials({ ip, headers: { authorization }, query }: FastifyRequest): IncomingRequest {
  const { key } = query as { key?: unknown };
  if (key === undefined) return { ip, headers: { authorization } };
  if (typeof key === 'string' && key.startsWith(API_KEY_PREFIX))
    return { ip, headers: { authorization: `Bearer ${key}` } };
  throw new RostraError('UNAUTHENTICATED', 'The key in the URL must be one API key.');
}

/** Returns the context entries to send back, in which each required policy is true or false. */
async function evaluatePolicies(
  deps: ServerDependencies,
  caller: Caller,
  payload: Payload,
): Promise<Record<string, object>> {
  const entries = (payload.context?.entries ?? {}) as Record<string, unknown>;
  const required = POLICY_KEYS.filter((key) => entries[key] !== undefined).map((key) => {
    const policies = entries[key];
    if (!isObject(policies)) throw badInput(`context.entries["${key}"]: Expected an object.`);
    return [key, Object.keys(policies)] as const;
  });
  const names = required.flatMap(([, policyNames]) => policyNames);
  requireWithin(caller.runtime.limits, 'batch', names.length, 'The number of policies');
  const session =
    names.length > 0 && sessionFromClaims(deps, CLAIM_KEYS.map((key) => entries[key]).find(isObject));
  const granted = new Set(
    session
      ? await listGatewayPolicies(caller, { session, names, tenantSlug: readPayloadSlug(payload) })
      : [],
  );
  return Object.fromEntries(
    required.map(([key, policyNames]) => [
      key,
      Object.fromEntries(policyNames.map((name) => [name, granted.has(name)])),
    ]),
  );
}

/**
 * Returns session options for the router's claims. If they name no valid subject, it returns undefined, and
 * every policy is false.
 */
function sessionFromClaims(
  { authenticator }: ServerDependencies,
  claims: object | undefined,
): object | undefined {
  if (claims === undefined) return undefined;
  try {
    const { principals, expiresAt } = authenticator.tokenVerifier.identityFromClaims(
      claims as Record<string, unknown>,
    );
    const { ref, roles } = principals?.[0] ?? {};
    return { subject: ref, claims, roles, expiresAt: expiresAt === undefined ? null : new Date(expiresAt) };
  } catch (error) {
    if (error instanceof RostraError) return undefined;
    throw error;
  }
}

function readPayloadSlug({ headers }: Payload): string | undefined {
  const entries = Object.entries(headers ?? {}).map(([name, values]) => [
    name.toLowerCase(),
    values.join(', '),
  ]);
  return readTenantSlug(Object.fromEntries(entries) as Record<string, string>);
}
