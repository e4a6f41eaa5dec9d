import type { Command } from 'commander';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { parseOptions, type Settings } from '../library/options.js';
import { Database } from '../store/db/database.js';
import { compileWithoutSecret, readPolicyOnce } from './read-policy.js';
import { requirePolicy, withLockAdvice, type LocalOptions } from './target.js';

export interface OpenDatabase {
  readonly database: Database;
  readonly policy: CompiledPolicy;
  /** The same policy as a plain object, which `Rostra.open` accepts. */
  readonly policyInput: object;
  readonly settings: Settings;
}

/**
 * Opens the database without migrating it or applying renames, runs `work`, and closes it. It is for commands
 * that must see a database which `Rostra.open` would change or refuse.
 */
export async function withDatabase<Result>(
  command: Command,
  work: (opened: OpenDatabase) => Promise<Result>,
): Promise<Result> {
  const { policy: file, database: location, schema } = command.opts<LocalOptions>();
  requirePolicy(file);
  const { policy, input } = await readPolicyOnce(file);
  const settings = parseOptions({ policy: input, database: location, schema });
  const database = await withLockAdvice(command, () => Database.open(location, settings));
  try {
    return await work({ database, policy: compileWithoutSecret(policy), policyInput: input, settings });
  } finally {
    await database.close();
  }
}
