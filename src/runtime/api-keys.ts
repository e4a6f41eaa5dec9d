import { createHash } from 'node:crypto';
import type { ApiKeyRecord } from '../store/cache/load.js';
import type { Caller } from './caller.js';

export const API_KEY_PREFIX = 'rostra_';

/** A key is 256 random bits, so a fast hash protects it as well as a slow one would. */
export function hashApiKey(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}

/** Finds the live key with this hash. The answer is as fresh as any check, so a revoked key stops at once. */
export async function findApiKey(caller: Caller, hash: string): Promise<ApiKeyRecord | undefined> {
  const record = (await caller.loadRecords({ keyHashes: [hash] })).maps.apiKeys.get(hash)?.record;
  return record && record.until > caller.runtime.now() ? record : undefined;
}
