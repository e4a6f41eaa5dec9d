import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { RostraError } from '../model/errors.js';
import { GLOBAL } from '../model/refs.js';
import type { ApiKey, Connection, NewApiKey } from '../model/results.js';
import type { ApiKeyRecord } from '../store/cache/load.js';
import { listApiKeys } from '../store/queries/api-keys.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { OperationContext } from '../runtime/operation-context.js';
import { write } from '../write/write.js';

export const API_KEY_PREFIX = 'rostra_';

/** A key is 256 random bits, so a fast hash guards it as well as a slow one would. */
export function hashApiKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

/** Whom the live key with this hash acts as, and until when. It is as fresh as any check, so a revoked key stops at once. */
export async function findApiKey(caller: Caller, hash: string): Promise<ApiKeyRecord | undefined> {
  const record = (await caller.loadRecords({ keyHashes: [hash] })).maps.apiKeys.get(hash)?.record;
  return record && record.until > caller.runtime.now() ? record : undefined;
}

export async function apiKeys(
  caller: Caller,
  input: unknown = {},
  page?: unknown,
): Promise<Connection<ApiKey>> {
  const { assignable } = read(caller, 'apiKeys', input);
  const pageRequest = parsePage(caller, 'key', page);
  const ctx = await OperationContext.open(caller);
  ctx.requireBypassOnGlobal('see API keys');
  const pageRows = await listApiKeys(
    ctx.sql,
    { assignables: assignable == null ? undefined : [assignable] },
    pageRequest,
  );
  return toConnection(
    'key',
    pageRequest,
    pageRows,
    ({ id }) => [id],
    (key) => key,
  );
}

export async function createApiKey(caller: Caller, input: unknown): Promise<NewApiKey> {
  const { assignable, name, expiresAt } = read(caller, 'createApiKey', input);
  const key = API_KEY_PREFIX + randomBytes(32).toString('base64url');
  return write(
    caller,
    { action: 'createApiKey', on: [GLOBAL], needed: { scopes: [assignable] } },
    (draft) => {
      draft.requireBypassOnGlobal('make an API key');
      // A key acts as anybody, so one that outlasted its maker's bypass would carry that bypass on.
      draft.requireBypassOnGlobal('last as long as the key', expiresAt?.getTime() ?? Infinity);
      if (draft.policy.isGroup(assignable)) draft.scopesToLock.add(draft.requireStored(assignable));
      const made = {
        id: randomUUID(),
        assignable,
        name: name ?? null,
        createdAt: new Date(draft.now),
        expiresAt: expiresAt ?? null,
      };
      draft.plan.apiKeys.push({
        scope: draft.scope(GLOBAL),
        before: undefined,
        after: { ...made, hash: hashApiKey(key) },
      });
      return () => ({ ...made, key });
    },
  );
}

export async function revokeApiKey(caller: Caller, input: unknown): Promise<ApiKey> {
  const { id } = read(caller, 'revokeApiKey', input);
  return write(caller, { action: 'revokeApiKey', on: [GLOBAL] }, async (draft) => {
    draft.requireBypassOnGlobal('revoke an API key');
    const [before] = (await listApiKeys(draft.sql, { id }, { first: 1, after: undefined, count: false }))
      .rows;
    if (before === undefined) throw new RostraError('NOT_FOUND', `There is no API key with that id.`);
    draft.plan.apiKeys.push({ scope: draft.scope(GLOBAL), before, after: undefined });
    return () => before;
  });
}
