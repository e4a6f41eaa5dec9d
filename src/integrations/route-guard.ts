import { z } from 'zod';
import { RostraError, type ErrorCode } from '../model/errors.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Demand } from '../model/authorizer.js';
import { GLOBAL, TENANT, parseRef } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { exactlyOne, shortText, object, parse } from '../runtime/input/validators.js';

type Awaitable<Value> = Value | PromiseLike<Value>;

/** What a route demands. Give one of `permission`, `role` and `atLeast`. */
export interface RouteRule<Request> {
  readonly permission?: string;
  readonly role?: string;
  readonly atLeast?: string;
  /** `global`, `tenant` (the session's), a ref with route parameters such as `project:{id}`, or a function. */
  readonly on: string | ((request: Request) => Awaitable<string | null | undefined>);
  /** What conditions see as `resource`. */
  readonly resource?: (request: Request) => Awaitable<object | null | undefined>;
}

interface ExpressResponse {
  status(code: number): { json(body: unknown): unknown };
}

interface FastifyReply {
  code(code: number): { send(body: unknown): unknown };
}

/** The handlers take any request, so that the framework still infers each route's own types. */
export interface RouteGuard<Request> {
  /** Middleware. */
  express(
    rule: RouteRule<Request>,
  ): (request: unknown, response: ExpressResponse, next: (error?: unknown) => void) => void;
  /** An `onRequest` or `preHandler` hook. */
  fastify(
    rule: RouteRule<Request>,
  ): (request: unknown, reply: unknown, done: (error?: Error) => void) => void;
}

const HTTP_STATUSES: Partial<Record<ErrorCode, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  ACCOUNT_SUSPENDED: 403,
  UNAVAILABLE: 503,
};
const PARAMETER = /\{(\w+)\}/g;
const isFunction = (value: unknown): boolean => typeof value === 'function';
const RULE_SCHEMA = object({
  permission: shortText.optional(),
  role: shortText.optional(),
  atLeast: shortText.optional(),
  on: z.custom(
    (on) => typeof on === 'string' || isFunction(on),
    'Expected a scope, or a function that gives one',
  ),
  resource: z.custom(isFunction, 'Expected a function').optional(),
});

/** Guards for Express and Fastify routes. `getSession` gives the request's session, local or remote. */
export function routeGuard<Request extends { readonly params?: unknown }>(
  getSession: (request: Request) => Awaitable<AuthzSession>,
): RouteGuard<Request> {
  function createHandler<Response>(
    rule: RouteRule<Request>,
    sendRefusal: (response: Response, status: number, body: object) => unknown,
  ): (request: unknown, response: Response, next: (error?: Error) => void) => void {
    const authorize = compileRule(rule, getSession);
    return (request, response, next) => {
      authorize(request as Request)
        .then(
          () => next(),
          (error: unknown) => {
            const status = error instanceof RostraError && HTTP_STATUSES[error.code];
            if (status)
              return void sendRefusal(response, status, { code: error.code, message: error.message });
            // To `next`, a missing error or the text "route" would mean "go on".
            next(error instanceof Error ? error : new Error('A route guard failed.', { cause: error }));
          },
        )
        .catch(next);
    };
  }
  return {
    express: (rule) =>
      createHandler<ExpressResponse>(rule, (response, status, body) => response.status(status).json(body)),
    fastify: (rule) =>
      createHandler(rule, (reply, status, body) => (reply as FastifyReply).code(status).send(body)),
  };
}

function compileRule<Request extends { readonly params?: unknown }>(
  rule: RouteRule<Request>,
  getSession: (request: Request) => Awaitable<AuthzSession>,
): (request: Request) => Promise<void> {
  const given = exactlyOne(parse(RULE_SCHEMA, rule), 'permission', 'role', 'atLeast');
  const names = [rule[given] as string];
  const demand: Demand =
    given === 'permission'
      ? { kind: 'permission', match: 'all', names }
      : { kind: 'role', match: given === 'role' ? 'all' : 'atLeast', names };
  const { on } = rule;
  // No parameter can choose the type, or `global`.
  if (typeof on === 'string' && on !== TENANT && on !== GLOBAL) parseRef(on);

  return async (request) => {
    const authorizer = (await getSession(request))[OPEN_AUTHORIZER]();
    const isSignedIn = authorizer.subject !== null;
    const scope =
      typeof on === 'function'
        ? isSignedIn && (await on(request))
        : on === TENANT
          ? authorizer.tenant
          : fillTemplate(on, request);
    const resource = (isSignedIn && (await rule.resource?.(request))) || undefined;
    const { allowed, reason } = await authorizer.ask({ demand, on: scope || '', resource });
    if (allowed) return;
    if (reason === 'ANONYMOUS' || reason === 'SUSPENDED') throw refusal(reason, '', '');
    throw new RostraError('FORBIDDEN', 'You may not do this.');
  };
}

function fillTemplate(template: string, { params }: { readonly params?: unknown }): string | undefined {
  let isComplete = true;
  const ref = template.replace(PARAMETER, (_, key: string) => {
    const value = (params as Record<string, unknown> | undefined)?.[key];
    isComplete &&= (typeof value === 'string' && value !== '') || Number.isSafeInteger(value);
    return String(value);
  });
  return isComplete ? ref : undefined;
}
