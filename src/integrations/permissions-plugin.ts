import type { Methods } from '../model/methods.js';
import { GLOBAL } from '../model/refs.js';

/** The part of a local or remote session that the plugin uses. */
interface ViewerSession extends Pick<Methods, 'permissionsOf'> {
  readonly subject: string | null;
  readonly tenantRef: string | null;
}

/** The options of `permissionsPlugin`. */
export interface PermissionsPluginOptions<Context> {
  /**
   * Returns the scope on which to list the permissions. The default is the session's tenant, or `global` if
   * it has none.
   */
  readonly on?: (context: Context) => string;
  /** Called with the error when the permissions cannot be listed. The response is then sent without them. */
  readonly onError?: (error: unknown) => void;
}

type Result = { extensions?: Record<string, unknown> | undefined };

/**
 * The part of Apollo's request context that is used. Importing Apollo's types would force them on every user.
 */
interface RequestContext<Context> {
  readonly contextValue: Context;
  readonly overallCachePolicy: { restrict(hint: { maxAge: number; scope: 'PRIVATE' }): void };
  readonly response: {
    readonly body: { kind: 'single'; singleResult: Result } | { kind: 'incremental'; initialResult: Result };
  };
}

interface Plugin<Context> {
  requestDidStart(): Promise<{ willSendResponse(request: RequestContext<Context>): Promise<void> }>;
}

/**
 * Creates an Apollo Server plugin that adds the viewer's permissions to each response, as
 * `extensions.permissions`. They are read after the operation has run, from the session at `context.authz`.
 * An anonymous viewer has none.
 *
 * Every response becomes uncacheable. A failure to list the permissions goes to `onError`, and does not fail
 * the response.
 *
 * @example
 * ```ts
 * new ApolloServer({ schema, plugins: [permissionsPlugin()] });
 * // { "data": …, "extensions": { "permissions": ["projects:read", "tasks:read"] } }
 * ```
 */
export function permissionsPlugin<Context extends object = object>(
  options: PermissionsPluginOptions<Context> = {},
): Plugin<Context> {
  async function willSendResponse({
    contextValue,
    overallCachePolicy,
    response,
  }: RequestContext<Context>): Promise<void> {
    // The response now holds one viewer's permissions, so it must not be cached even if its fields are
    // public.
    overallCachePolicy.restrict({ maxAge: 0, scope: 'PRIVATE' });
    try {
      const { authz } = contextValue as { authz?: ViewerSession };
      if (!authz) throw new Error('The context has no session at authz.');
      const { subject } = authz;
      const on = options.on ? options.on(contextValue) : (authz.tenantRef ?? GLOBAL);
      const permissions = subject === null ? [] : await authz.permissionsOf({ subject, on });
      const result =
        response.body.kind === 'single' ? response.body.singleResult : response.body.initialResult;
      result.extensions = { ...result.extensions, permissions };
    } catch (error) {
      // The error is not rethrown. The operation has run and may have written, so its result must still be
      // sent.
      options.onError?.(error);
    }
  }
  return {
    async requestDidStart(request?: Pick<RequestContext<Context>, 'overallCachePolicy'>) {
      // This is also set at the start, because a caching plugin may run before this plugin's
      // `willSendResponse`.
      request?.overallCachePolicy.restrict({ maxAge: 0, scope: 'PRIVATE' });
      return { willSendResponse };
    },
  };
}
