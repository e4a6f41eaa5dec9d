import { badInput } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Presenter } from '../runtime/presenter.js';
import { findHeld } from '../store/queries/held-rows.js';
import { findAttributes } from '../store/queries/subjects.js';
import { write } from '../write/write.js';
import { defineOperations } from './define.js';
import { ESCALATION, LAST_HOLDER, SCOPE_NOT_FOUND } from './shared-errors.js';

export const assignableOperations = defineOperations({
  assignable: {
    example: { ref: 'user:ada' },
    inputType: 'RefInput',
    async run({ caller, input: { ref } }) {
      const ctx = await OperationContext.open(caller);
      const attributes = await caller.batched('attributes', ref, async (refs) => {
        const found = await findAttributes(ctx.sql, refs);
        return refs.map((each) => found.get(each) ?? null);
      });
      return new Presenter(ctx).assignable(ref, attributes);
    },
  },

  updateAssignable: {
    example: { ref: 'user:ada', attributes: { department: 'finance' } },
    run: ({ name, caller, input: { ref, attributes } }) =>
      write(caller, { action: name, on: [GLOBAL] }, async (draft) => {
        draft.require('authz:assignables:write', GLOBAL);
        const before = (await findAttributes(draft.sql, [ref])).get(ref);
        draft.plan.assignables.push({ scope: draft.scope(GLOBAL), ref, before, after: attributes });
        return () => draft.presenter.assignable(ref, attributes);
      }),
  },

  resetAssignable: {
    example: { ref: 'user:ada', within: 'tenant:acme', grants: false },
    throws: { ...SCOPE_NOT_FOUND, ...ESCALATION, ...LAST_HOLDER },
    neverUndefined: ['within'],
    run({ name, caller, input: { ref, within, roles, grants } }) {
      if (!roles && !grants) throw badInput('With roles and grants both false, there is nothing to reset.');
      return write(caller, { action: name, on: [within] }, async (draft) => {
        if (roles) await draft.requireThroughout('authz:roster:write', within);
        if (grants) await draft.requireThroughout('authz:grants:write', within);
        draft.requireStored(within);
        const kinds = [...(roles ? ['entries' as const] : []), ...(grants ? ['grants' as const] : [])];
        const removed = await draft.removeAll(
          await findHeld(draft.sql, { kinds, within, assignables: [ref] }),
        );
        return () => ({ removed });
      });
    },
  },
});
