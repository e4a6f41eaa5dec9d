import { randomBytes, randomUUID } from 'node:crypto';
import { RostraError } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import { API_KEY_PREFIX, hashApiKey } from '../runtime/api-keys.js';
import { OperationContext } from '../runtime/operation-context.js';
import { toConnection } from '../runtime/paging.js';
import { listApiKeys } from '../store/queries/api-keys.js';
import { write } from '../write/write.js';
import { defineOperations } from './define.js';

export const apiKeyOperations = defineOperations({
  apiKeys: {
    example: { assignable: 'service:billing' },
    optionalInput: true,
    cursor: 'key',
    async run({ caller, input: { assignable }, page }) {
      const ctx = await OperationContext.open(caller);
      ctx.requireBypassOnGlobal('see API keys');
      const pageRows = await listApiKeys(
        ctx.sql,
        { assignables: assignable == null ? undefined : [assignable] },
        page,
      );
      return toConnection(
        page,
        pageRows,
        ({ id }) => [id],
        (key) => key,
      );
    },
  },

  createApiKey: {
    example: { assignable: 'service:billing', name: 'Billing service' },
    throws: { NOT_FOUND: 'if the assignable is a group that is not stored.' },
    run({ name: action, caller, input: { assignable, name, expiresAt } }) {
      const key = API_KEY_PREFIX + randomBytes(32).toString('base64url');
      return write(caller, { action, on: [GLOBAL], needed: { scopes: [assignable] } }, (draft) => {
        draft.requireBypassOnGlobal('make an API key');
        // A key can act as anybody, so one that outlasted its maker's bypass would prolong that bypass.
        draft.requireBypassOnGlobal('last as long as the key', expiresAt?.getTime() ?? Infinity);
        if (draft.policy.isGroup(assignable)) draft.scopesToLock.add(draft.requireStored(assignable));
        const created = {
          id: randomUUID(),
          assignable,
          name: name ?? null,
          createdAt: new Date(draft.now),
          expiresAt: expiresAt ?? null,
        };
        draft.plan.apiKeys.push({
          scope: draft.scope(GLOBAL),
          before: undefined,
          after: { ...created, hash: hashApiKey(key) },
        });
        return () => ({ ...created, key });
      });
    },
  },

  revokeApiKey: {
    inputType: null,
    throws: { NOT_FOUND: 'if there is no key with that id.' },
    run: ({ name, caller, input: { id } }) =>
      write(caller, { action: name, on: [GLOBAL] }, async (draft) => {
        draft.requireBypassOnGlobal('revoke an API key');
        const { rows } = await listApiKeys(draft.sql, { id }, { first: 1, after: undefined, count: false });
        const [before] = rows;
        if (before === undefined) throw new RostraError('NOT_FOUND', `There is no API key with that id.`);
        draft.plan.apiKeys.push({ scope: draft.scope(GLOBAL), before, after: undefined });
        return () => before;
      }),
  },
});
