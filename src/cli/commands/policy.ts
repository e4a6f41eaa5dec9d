import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { count, jsonAndExamples, print, printJson, report, type JsonOption } from '../output.js';
import { DEFAULT_POLICY, requirePolicy, serverOptions } from '../target.js';
import type { DiffOptions } from './policy/diff.js';

const FILE = `the policy; the default is ROSTRA_POLICY, or ${DEFAULT_POLICY}`;

function policyFile(given: string | undefined): string {
  const file = given ?? process.env.ROSTRA_POLICY ?? DEFAULT_POLICY;
  if (given === undefined) requirePolicy(file);
  return file;
}

export function policyCommand(): Command {
  const policy = new Command('policy').description(
    'Check a policy, compare two, and make types and a JSON Schema.',
  );

  const check = policy
    .command('check')
    .description('List every mistake in a policy.')
    .argument('[file]', FILE);
  jsonAndExamples(check, ['policy check', 'policy check next.yaml --json']).action(checkPolicy);

  const diff = policy
    .command('diff')
    .description('Say what each role gains and loses and, with --database or --url, who is affected.')
    .argument('<old>', 'the policy in use')
    .argument('<new>', 'the policy to come')
    .addOption(
      new Option('--database <place>', 'a postgres:// URL or a folder, which is only read').env(
        'ROSTRA_DATABASE',
      ),
    )
    .addOption(
      new Option('--schema <name>', "the PostgreSQL schema of Rostra's tables")
        .env('ROSTRA_SCHEMA')
        .default('rostra'),
    )
    .addOption(new Option('--markdown', 'print a comment for a pull request').conflicts('json'))
    .option('--exit-code', 'exit with 1 when the policies differ');
  jsonAndExamples(serverOptions(diff), [
    'policy diff <(git show main:rostra.yaml) rostra.yaml --markdown',
    'policy diff old.yaml rostra.yaml --database postgres://localhost/app',
  ]).action(async (before: string, after: string, options: DiffOptions, command: Command) =>
    (await import('./policy/diff.js')).diff(before, after, options, command),
  );

  const types = policy
    .command('types')
    .description("Print the policy's names as TypeScript types, for Rostra.open<Names>().")
    .argument('[file]', FILE)
    .option('--out <file>', 'write them to this file')
    .option('--check', 'with --out, write nothing, and exit with 1 if the file is out of date');
  jsonAndExamples(types, [
    'policy types --out src/rostra-names.ts',
    'policy types --out src/rostra-names.ts --check',
  ]).action(writeTypes);

  const schema = policy.command('schema').description('Print the JSON Schema of a policy, for editors.');
  jsonAndExamples(schema, ['policy schema > policy.schema.json']).action(async () =>
    printJson((await import('../../policy/generate/json-schema.js')).policyJsonSchema()),
  );
  return policy;
}

async function checkPolicy(given: string | undefined, options: JsonOption): Promise<void> {
  const file = policyFile(given);
  const { PolicyError, loadPolicy } = await import('../../policy/load.js');
  try {
    const { roles, permissions, types } = await loadPolicy(file);
    const sizes = [
      count(roles.size, 'role'),
      count(permissions.size, 'declared permission'),
      count(types.size, 'type'),
    ];
    report(options, { file, problems: [] }, () => `${file} has no mistakes: ${sizes.join(', ')}.`);
  } catch (error) {
    if (!(error instanceof PolicyError) || !options.json) throw error;
    printJson({ file, problems: error.problems });
    process.exitCode = 1;
  }
}

async function writeTypes(
  given: string | undefined,
  options: JsonOption & { out?: string; check?: boolean },
  command: Command,
): Promise<void> {
  const { out, check } = options;
  if (check && out === undefined) command.error('--check needs --out', { exitCode: 2 });
  const { loadPolicy } = await import('../../policy/load.js');
  const { generateNameTypes } = await import('../../policy/generate/name-types.js');
  const text = generateNameTypes(await loadPolicy(policyFile(given)));
  if (out === undefined) return options.json ? printJson({ text }) : print(text);

  const { readBytes, replaceBytes } = await import('../../config/file.js');
  const before = await readBytes(resolve(out), out);
  const old = before?.toString().replaceAll('\r\n', '\n');
  const changed = old !== text;
  if (changed && check) throw new Error(`${out} is out of date. Run this again without --check.`);
  if (old && !old.startsWith(text.slice(0, text.indexOf('\n')))) {
    throw new Error(`${out} was not made by this command, so it is left as it is. Name another file.`);
  }
  if (changed) await replaceBytes(resolve(out), out, before, Buffer.from(text));
  report(options, { file: out, changed }, () => (changed ? `Wrote ${out}.` : `${out} is up to date.`));
}
