import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { RostraError, badInput } from '../model/errors.js';
import { isObject } from '../model/json.js';
import { requireWithin } from '../model/limits.js';
import { requireService } from '../runtime/act-for.js';
import { API_KEY_PREFIX } from '../operations/api-keys.js';
import type { Caller } from '../runtime/caller.js';
import { anyObject, parse } from '../runtime/input/validators.js';
import { listGatewayPolicies } from '../authorizer/gateway-policies.js';
import { slugOf, type Arrival } from './gate.js';
import type { Parts } from './parts.js';
import { refusePlainly } from './refusals.js';

/** Router 2's names, then Router 1's, which Router 2 also sends under `context: true`. */
const POLICY_KEYS = ['apollo::authorization::required_policies', 'apollo_authorization::policies::required'];
const CLAIM_KEYS = ['apollo::authentication::jwt_claims', 'apollo_authentication::JWT::claims'];

const payload = z.object({
  version: z.literal(1),
  stage: z.string(),
  id: z.string().optional(),
  headers: z.record(z.string(), z.array(z.string())).nullish(),
  context: z.object({ entries: anyObject }).nullish(),
});

type Payload = z.output<typeof payload>;

/** Answers Apollo Router's `@policy`, at its SupergraphRequest stage. */
export function coprocessorRoute(app: FastifyInstance, parts: Parts): void {
  refusePlainly(app, parts);
  app.post('/coprocessor', async (request) => {
    const { account, caller } = await parts.gate.admit(arrivalOf(request));
    request.logged = { caller: caller.subject ?? account };
    requireService(caller, "vouch for a request's claims");
    const sent = parse(payload, request.body);
    const { version, stage, id, context } = sent;
    const entries = context && { ...context.entries, ...(await verdictsFor(parts, caller, sent)) };
    // Headers and a body would replace the request's own, so they are left out.
    return { version, stage, id, control: 'continue', ...(entries && { context: { entries } }) };
  });
}

/** The router's settings have a coprocessor's URL, and no headers. The operator's key is never taken from a URL. */
function arrivalOf({ ip, headers: { authorization }, query }: FastifyRequest): Arrival {
  const { key } = query as { key?: unknown };
  if (key === undefined) return { ip, headers: { authorization } };
  if (typeof key === 'string' && key.startsWith(API_KEY_PREFIX))
    return { ip, headers: { authorization: `Bearer ${key}` } };
  throw new RostraError('UNAUTHENTICATED', 'The key in the URL must be one API key.');
}

async function verdictsFor(parts: Parts, caller: Caller, sent: Payload): Promise<Record<string, object>> {
  const entries = (sent.context?.entries ?? {}) as Record<string, unknown>;
  const asked = POLICY_KEYS.filter((key) => entries[key] !== undefined).map((key) => {
    const policies = entries[key];
    if (!isObject(policies)) throw badInput(`context.entries["${key}"]: Expected an object.`);
    return [key, Object.keys(policies)] as const;
  });
  const names = asked.flatMap(([, some]) => some);
  requireWithin(caller.runtime.limits, 'batch', names.length, 'The number of policies');
  const session = names.length > 0 && sessionOf(parts, CLAIM_KEYS.map((key) => entries[key]).find(isObject));
  const held = new Set(
    session ? await listGatewayPolicies(caller, { session, names, tenantSlug: slugIn(sent) }) : [],
  );
  return Object.fromEntries(
    asked.map(([key, some]) => [key, Object.fromEntries(some.map((name) => [name, held.has(name)]))]),
  );
}

/** Claims that name nobody hold nothing. */
function sessionOf({ gate }: Parts, claims: object | undefined): object | undefined {
  if (claims === undefined) return undefined;
  try {
    const { principals, expiresAt } = gate.tokens.identityOf(claims as Record<string, unknown>);
    const { ref, roles } = principals?.[0] ?? {};
    return { subject: ref, claims, roles, expiresAt: expiresAt === undefined ? null : new Date(expiresAt) };
  } catch (error) {
    if (error instanceof RostraError) return undefined;
    throw error;
  }
}

function slugIn({ headers }: Payload): string | undefined {
  const entries = Object.entries(headers ?? {}).map(([name, values]) => [
    name.toLowerCase(),
    values.join(', '),
  ]);
  return slugOf(Object.fromEntries(entries) as Record<string, string>);
}
