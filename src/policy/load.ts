import type { Environment } from '../model/env-lookup.js';
import { validatePolicy, readPolicy } from './validate/policy.js';
import { InputNode } from './validate/input-node.js';
import { resolveEnvLookups } from './validate/env-lookups.js';
import { ProblemCollector } from './validate/problem-collector.js';
import { PolicyError, type PolicyProblem } from './policy-error.js';
import type { Policy } from './types.js';
import { MAX_YAML_SIZE, parseYaml, readTextFile } from './yaml/read-file.js';

export { PolicyError, validatePolicy, type PolicyProblem };

/** Reads and checks a policy: the path of a YAML or JSON file, or the same thing as an object. */
export async function loadPolicy(source: string | object): Promise<Policy> {
  if (typeof source !== 'string') return validatePolicy(source);
  return parsePolicy(await readTextFile(source, MAX_YAML_SIZE), source);
}

/** Checks a policy's YAML. Throws a `PolicyError` with all of its mistakes, placed in `fileName`. */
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
