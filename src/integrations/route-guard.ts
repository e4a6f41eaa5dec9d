import { z } from 'zod';
import { RostraError, type ErrorCode } from '../model/errors.js';
import { OPEN_AUTHORIZER, type AuthzSession, type Demand } from '../model/authorizer.js';
import { GLOBAL, TENANT, parseRef } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { exactlyOne, shortText, object, parse } from '../runtime/input/validators.js';

type Awaitable<Value> = Value | PromiseLike<Value>;

/**
 * What a route requires. Give exactly one of `permission`, `role` and `atLeast`. To require more, put several
 * guards on the route.
 */
export interface RouteRule<Request> {
  /** A permission, CRUD name or alias that the subject must have on the scope. */
  readonly permission?: string;
  /** A role that the subject must hold on the scope. */
  readonly role?: string;
  /** The subject must hold a role on the scope whose level is at least this role's. */
  readonly atLeast?: string;
  /**
   * The scope to check. It is one of:
   * - `global`;
   * - `tenant`, for the session's tenant;
   * - a ref, which may have route parameters in its id, such as `project:{id}`;
   * - a function that returns a ref, and may be async. It is not called for an anonymous request.
   *
   * A missing parameter, a malformed id or a null from the function gives a 403.
   */
  readonly on: string | ((request: Request) => Awaitable<string | null | undefined>);
  /**
   * Returns what conditions see as `resource`. It may be async, and is not called for an anonymous request.
   */
  readonly resource?: (request: Request) => Awaitable<object | null | undefined>;
}

interface ExpressResponse {
  status(code: number): { json(body: unknown): unknown };
}

interface FastifyReply {
  code(code: number): { send(body: unknown): unknown };
}

/**
 * Creates handlers that guard routes. The handlers accept any request type, so that the framework still
 * infers each route's own types.
 */
export interface RouteGuard<Request> {
  /**
   * Creates Express middleware that lets a request through only if it meets the rule.
   *
   * @throws `BAD_USER_INPUT`, at once, if the rule is malformed.
   * @example
   * ```ts
   * app.get('/projects/:id', guard.express({ permission: 'projects:read', on: 'project:{id}' }), handler);
   * ```
   */
  express(
    rule: RouteRule<Request>,
  ): (request: unknown, response: ExpressResponse, next: (error?: unknown) => void) => void;
  /**
   * Creates a Fastify `onRequest` or `preHandler` hook that lets a request through only if it meets the rule.
   *
   * @throws `BAD_USER_INPUT`, at once, if the rule is malformed.
   * @example
   * ```ts
   * const preHandler = guard.fastify({ role: 'owner', on: 'project:{id}' });
   * app.delete('/projects/:id', { preHandler }, handler);
   * ```
   */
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

/**
 * Creates guards for Express and Fastify routes.
 *
 * A refused request gets a JSON body with `code` and `message`. Its status is 401 for `UNAUTHENTICATED`, 403
 * for `FORBIDDEN` and `ACCOUNT_SUSPENDED`, and 503 for `UNAVAILABLE`. Any other error goes to the framework's
 * error handler.
 *
 * @param getSession Returns the request's session, from the library or from `rostra/client`.
 * @example
 * ```ts
 * const guard = routeGuard((request: Request) => rostra.session({ subject: getSubject(request) }));
 * app.get('/admin', guard.express({ role: 'admin', on: 'global' }), handler);
 * ```
 */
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
            // Only an `Error` is passed on, because `next` takes undefined or the text "route" to mean
            // "continue".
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

/** Validates a rule, and returns a function that throws unless a request meets it. */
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
  // The template itself must parse as a ref, so that no route parameter can choose the type, or `global`.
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
