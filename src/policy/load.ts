import type { Environment } from '../model/env-lookup.js';
import { validatePolicy, readPolicy } from './validate/policy.js';
import { InputNode } from './validate/input-node.js';
import { resolveEnvLookups } from './validate/env-lookups.js';
import { ProblemCollector } from './validate/problem-collector.js';
import { PolicyError, type PolicyProblem } from './policy-error.js';
import type { Policy } from './types.js';
import { MAX_YAML_SIZE, parseYaml, readTextFile } from './yaml/read-file.js';

export { PolicyError, validatePolicy, type PolicyProblem };

/**
 * Loads a policy from the path of a YAML or JSON file, or from an object.
 *
 * It passes through these stages. `yaml/` parses a file into plain data, with positions. `validate/` turns
 * plain data into a `Policy`, and uses `cel/` to check its conditions.
 */
export async function loadPolicy(source: string | object): Promise<Policy> {
  if (typeof source !== 'string') return validatePolicy(source);
  return parsePolicy(await readTextFile(source, MAX_YAML_SIZE), source);
}

/**
 * Parses and validates a policy's YAML, after filling in each `${NAME}` from `env`. Throws a `PolicyError`
 * that lists all of its problems, with their positions in `fileName`.
 */
export function parsePolicy(text: string, fileName: string, env: Environment = process.env): Policy {
  const duplicates: PolicyProblem[] = [];
  const documents = parseYaml(text, fileName, (problem) => duplicates.push(problem));
  const [document, second] = documents.filter(({ value }) => value !== null);
  const problems = new ProblemCollector(document && { file: fileName, document });
  for (const problem of duplicates) problems.addProblem(problem);
  if (second) {
    const message = 'A policy is one YAML document, but a second one starts here.';
    problems.addProblem({ message, path: [], file: fileName, ...second.locate([]) });
  }
  const value = document?.value;
  return readPolicy(
    text.includes('${') ? resolveEnvLookups(new InputNode(value, problems), env) : value,
    problems,
  );
}
