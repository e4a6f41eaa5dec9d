import { CompiledPolicy } from '../engine/compiled-policy.js';
import { InputNode } from '../policy/validate/input-node.js';
import { parsePolicy } from '../policy/load.js';
import { resolveEnvLookups } from '../policy/validate/env-lookups.js';
import { ProblemCollector } from '../policy/validate/problem-collector.js';
import type { Policy } from '../policy/types.js';
import { MAX_YAML_SIZE, parseYaml, readTextFile } from '../policy/yaml/read-file.js';

/**
 * Stands in for the role key secret in commands that print no role key, so that CI can run them without the
 * real one.
 */
export const UNUSED_SECRET = 'no key is shown here';

export function compileWithoutSecret(policy: Policy): CompiledPolicy {
  return new CompiledPolicy(policy, UNUSED_SECRET);
}

/**
 * Returns the validated policy, and the same policy as a plain object for `Rostra.open`. The file is read
 * only once, because it may be a pipe.
 */
export async function readPolicyOnce(path: string): Promise<{ policy: Policy; input: object }> {
  const text = await readTextFile(path, MAX_YAML_SIZE);
  const policy = parsePolicy(text, path);
  const value = parseYaml(text, path).find((document) => document.value !== null)?.value ?? {};
  return {
    policy,
    input: resolveEnvLookups(new InputNode(value, new ProblemCollector()), process.env) as object,
  };
}
