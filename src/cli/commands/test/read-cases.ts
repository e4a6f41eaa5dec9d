import { readdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join } from 'node:path';
import { getOrAdd } from '../../../model/collections.js';
import { readPolicy } from '../../../policy/validate/policy.js';
import { InputNode } from '../../../policy/validate/input-node.js';
import { resolveEnvLookups } from '../../../policy/validate/env-lookups.js';
import { ProblemCollector } from '../../../policy/validate/problem-collector.js';
import { readYamlFile, type YamlDocument } from '../../../policy/yaml/read-file.js';
import { operationProblem } from '../../operations.js';
import { readPolicyOnce } from '../../read-policy.js';

export interface TestStep {
  readonly line: number;
  readonly as: string | undefined;
  readonly operation: string;
  readonly input: unknown;
  /** True for a `can` step, false for a `cannot` step, and undefined for other operations. */
  readonly allowed: boolean | undefined;
  readonly reason: string | undefined;
  readonly error: string | undefined;
  /** The expected result. Undefined means that the result is not compared, while null expects null. */
  readonly expected: unknown;
}

export interface TestCase {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly policy: object;
  readonly steps: readonly TestStep[];
}

const CHECK_KEYS = ['reason', 'resource', 'context', 'claims'];
const STEP_KEYS = ['as', 'error', 'expect', ...CHECK_KEYS];

/** Reads every file before any case runs, and throws one error that lists the mistakes in all of them. */
export async function readCases(paths: readonly string[], defaultPolicy: string): Promise<TestCase[]> {
  const cases: TestCase[] = [];
  const problems = new Set<string>();
  const policies = new Map<string, Promise<{ input: object }>>();
  const loadPolicyInput = async (path: string) =>
    (await getOrAdd(policies, path, () => readPolicyOnce(path))).input;
  const recordProblem = (error: Error): [] => (problems.add(error.message), []);

  for (const file of (await Promise.all(paths.map(findYamlFiles))).flat()) {
    const documents = await readYamlFile(file)
      .then((all) => {
        // A file that checks nothing must not pass.
        if (all.every(({ value }) => value === null)) throw new Error(`${file} has no case.`);
        return all.filter(({ value }) => value !== null);
      })
      .catch(recordProblem);
    for (const document of documents) {
      cases.push(
        ...(await readCase(file, document, defaultPolicy, loadPolicyInput).then(
          (one) => [one],
          recordProblem,
        )),
      );
    }
  }
  if (problems.size > 0) throw new Error([...problems].join('\n'));
  return cases;
}

async function findYamlFiles(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const names = (await readdir(path)).filter((name) => /\.ya?ml$/i.test(name)).sort();
  if (names.length === 0) throw new Error(`${path} has no YAML file.`);
  return names.map((name) => join(path, name));
}

async function readCase(
  file: string,
  document: YamlDocument,
  defaultPolicy: string,
  loadPolicyInput: (path: string) => Promise<object>,
): Promise<TestCase> {
  const mistakes = new ProblemCollector({ file, document });
  const top = new InputNode(document.value, mistakes).fields(['name', 'policy', 'steps']);
  const { line } = document.locate([]);
  const name = top.name.text() ?? `${file}:${line}`;
  const items = top.steps.absent || Array.isArray(top.steps.value) ? top.steps.items() : [];
  if (items.length === 0) top.steps.fail('A case needs a list of at least one step.');
  const steps = items.map((item) => readStep(item, document.locate(item.path).line));
  mistakes.throwIfAny();

  const { value } = top.policy;
  if (top.policy.absent) return { name, file, line, steps, policy: await loadPolicyInput(defaultPolicy) };
  if (typeof value === 'string') {
    return {
      name,
      file,
      line,
      steps,
      policy: await loadPolicyInput(isAbsolute(value) ? value : join(dirname(file), value)),
    };
  }
  const inPolicy = new ProblemCollector({
    file,
    document: { value, locate: (path, part) => document.locate(['policy', ...path], part) },
  });
  const policy = resolveEnvLookups(new InputNode(value, inPolicy), process.env) as object;
  readPolicy(policy, inPolicy);
  return { name, file, line, steps, policy };
}

function readStep(step: InputNode, line: number): TestStep {
  const entries = step.entries();
  const given = new Map(entries.map(({ name, at }) => [name, at]));
  const text = (key: string): string | undefined => {
    const field = given.get(key);
    // An empty value is a mistake. If it counted as absent, an empty `as` would make a trusted call, and an
    // empty `error` would expect success.
    if (field?.absent) field.expected('text');
    return field?.text() ?? undefined;
  };
  const calls = entries.filter(({ name }) => !STEP_KEYS.includes(name));
  const isCheck = (name: string): boolean => name === 'can' || name === 'cannot';
  const known = calls.filter(({ name, at }) => {
    const problem = isCheck(name) ? undefined : operationProblem(name, ['can', 'cannot', ...STEP_KEYS]);
    if (problem) at.failKey(problem);
    return !problem;
  });
  if (calls.length === 0 || known.length > 1)
    step.fail('A step has exactly one operation, "can" or "cannot".');
  if (given.has('error') && (given.has('expect') || given.has('reason')))
    step.fail('A step that fails has no result to expect.');

  const [call] = known;
  let [operation, input, allowed] = [call?.name ?? '', call?.at.value, undefined as boolean | undefined];
  if (call && isCheck(operation)) {
    const parts = Array.isArray(input) ? input : [];
    if (parts.length !== 3 || parts.some((part) => typeof part !== 'string'))
      call.at.fail('Write it as [SUBJECT, PERMISSION, SCOPE].');
    const [subject, permission, on] = parts;
    const [resource, context, claims] = ['resource', 'context', 'claims'].map((key) => given.get(key)?.value);
    [operation, input, allowed] = [
      'check',
      { subject, permission, on, resource, context, claims },
      operation === 'can',
    ];
  } else if (call) {
    for (const key of CHECK_KEYS) given.get(key)?.failKey(`"${key}" stands only beside "can" or "cannot".`);
  }
  return {
    line,
    as: text('as'),
    operation,
    input,
    allowed,
    reason: text('reason'),
    error: text('error'),
    expected: given.get('expect')?.value,
  };
}
