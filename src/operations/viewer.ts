import { GLOBAL } from '../model/refs.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Presenter } from '../runtime/presenter.js';
import { mayChooseTenant } from '../runtime/visibility.js';
import { defineOperations } from './define.js';

export const viewerOperations = defineOperations({
  viewer: {
    async run({ caller }) {
      const ref = caller.subject;
      if (ref === null) return null;
      const chosen = caller.identity.tenant ?? GLOBAL;
      const ctx = await OperationContext.open(caller, { scopes: [chosen] });
      const scope = ctx.scope(chosen);
      return {
        ref,
        tenant: (await mayChooseTenant(ctx, scope)) ? new Presenter(ctx).tenant(scope) : null,
        suspended: ctx.assignments(caller.principalFor(ref), scope).suspension !== undefined,
      };
    },
  },
});
