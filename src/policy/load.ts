import type { Environment } from '../model/env-lookup.js';
import { compilePolicy, readPolicy } from './compile.js';
import { Field } from './field.js';
import { withLookups } from './lookups.js';
import { Mistakes } from './mistakes.js';
import { PolicyError, type PolicyProblem } from './policy-error.js';
import type { Policy } from './types.js';
import { MAX_YAML_SIZE, parseYaml, readTextFile } from './yaml-file.js';

export { PolicyError, compilePolicy, type PolicyProblem };

/** Reads and checks a policy: the path of a YAML or JSON file, or the same thing as an object. */
export async function loadPolicy(source: string | object): Promise<Policy> {
  if (typeof source !== 'string') return compilePolicy(source);
  return parsePolicy(await readTextFile(source, MAX_YAML_SIZE), source);
}

/** Checks a policy's YAML. Throws a `PolicyError` with all of its mistakes, placed in `fileName`. */
export function parsePolicy(text: string, fileName: string, env: Environment = process.env): Policy {
  const duplicates: PolicyProblem[] = [];
  const documents = parseYaml(text, fileName, (problem) => duplicates.push(problem));
  const [document, second] = documents.filter(({ value }) => value !== null);
  const mistakes = new Mistakes(document && { file: fileName, document });
  for (const problem of duplicates) mistakes.addProblem(problem);
  if (second) {
    const message = 'A policy is one YAML document, but a second one starts here.';
    mistakes.addProblem({ message, path: [], file: fileName, ...second.locate([]) });
  }
  const value = document?.value;
  return readPolicy(text.includes('${') ? withLookups(new Field(value, mistakes), env) : value, mistakes);
}
