import { readFileSync } from 'node:fs';

/**
 * Reads a secret from the variable `NAME`, or from the file that `NAME_FILE` names. Secrets have no flags,
 * because any user can list the arguments of a process.
 */
export function readSecret(name: string, env: NodeJS.ProcessEnv = process.env): string | undefined {
  const file = env[`${name}_FILE`];
  if (file === undefined) return env[name];
  if (env[name] !== undefined) throw new Error(`Set either ${name} or ${name}_FILE, not both.`);
  try {
    return readFileSync(file, 'utf8').replace(/\r?\n$/, '');
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new Error(`The file that ${name}_FILE names could not be read (${code}).`, { cause });
  }
}
