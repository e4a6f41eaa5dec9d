import type { Methods } from '../model/methods.js';
import { GLOBAL } from '../model/refs.js';

/** A local or a remote session. */
interface ViewerSession extends Pick<Methods, 'permissionsOf'> {
  readonly subject: string | null;
  readonly tenantRef: string | null;
}

export interface PermissionsPluginOptions<Context> {
  /** The scope to list them on. The default is the session's tenant, or `global` if it has none. */
  readonly on?: (context: Context) => string;
  /** Told why a response goes without them. */
  readonly onError?: (error: unknown) => void;
}

type Result = { extensions?: Record<string, unknown> | undefined };

/** The part of Apollo's request context that is used: naming Apollo's types would force them on every user. */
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

/** An Apollo Server plugin that adds the viewer's permissions to each response, as `extensions.permissions`. */
export function permissionsPlugin<Context extends object = object>(
  options: PermissionsPluginOptions<Context> = {},
): Plugin<Context> {
  async function willSendResponse({
    contextValue,
    overallCachePolicy,
    response,
  }: RequestContext<Context>): Promise<void> {
    // Even a response of public fields now belongs to one viewer.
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
      // The operation has run, and may have written: its result must still arrive.
      options.onError?.(error);
    }
  }
  return {
    async requestDidStart(request?: Pick<RequestContext<Context>, 'overallCachePolicy'>) {
      // Plugins that store responses may run before this one's last step.
      request?.overallCachePolicy.restrict({ maxAge: 0, scope: 'PRIVATE' });
      return { willSendResponse };
    },
  };
}
