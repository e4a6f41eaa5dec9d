import type { Caller } from './caller.js';
import { read } from './input/read.js';

export async function warm(caller: Caller, input: unknown): Promise<void> {
  const { subjects, scopes } = read(caller, 'warm', input);
  await caller.loadRecords({ holders: subjects ?? [], scopes: scopes ?? [], whole: true });
}
