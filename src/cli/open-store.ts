import type { Command } from 'commander';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { parseOptions, type Settings } from '../library/options.js';
import { Database } from '../store/db/database.js';
import { readPolicyOnce, compileWithoutSecret } from './read-policy.js';
import { explainLock, requirePolicy, type LocalOptions } from './target.js';

export interface OpenDatabase {
  readonly database: Database;
  readonly policy: CompiledPolicy;
  /** The policy, as `Rostra.open` takes it. */
  readonly policyInput: object;
  readonly settings: Settings;
}

/** Opens the database as it is, for work on one that `Rostra.open` would change or refuse. */
export async function withDatabase<Result>(
  command: Command,
  work: (opened: OpenDatabase) => Promise<Result>,
): Promise<Result> {
  const { policy: file, database: place, schema } = command.opts<LocalOptions>();
  requirePolicy(file);
  const { policy, input } = await readPolicyOnce(file);
  const settings = parseOptions({ policy: input, database: place, schema });
  const database = await explainLock(command, () => Database.open(place, settings));
  try {
    return await work({ database, policy: compileWithoutSecret(policy), policyInput: input, settings });
  } finally {
    await database.close();
  }
}
