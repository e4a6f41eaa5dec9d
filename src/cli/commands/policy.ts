import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { failUsage } from '../options.js';
import {
  addJsonAndExamples,
  formatCount,
  print,
  printJson,
  printResult,
  type JsonOption,
} from '../output.js';
import { DEFAULT_POLICY, addServerOptions, createSchemaOption, requirePolicy } from '../target.js';
import type { DiffOptions } from './policy/diff.js';

const FILE_HELP = `the policy; the default is ROSTRA_POLICY, or ${DEFAULT_POLICY}`;

function resolvePolicyFile(given: string | undefined): string {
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
    .argument('[file]', FILE_HELP);
  addJsonAndExamples(check, ['policy check', 'policy check next.yaml --json']).action(checkPolicy);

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
    .addOption(createSchemaOption())
    .addOption(new Option('--markdown', 'print a comment for a pull request').conflicts('json'))
    .option('--exit-code', 'exit with 1 when the policies differ');
  addJsonAndExamples(addServerOptions(diff), [
    'policy diff <(git show main:rostra.yaml) rostra.yaml --markdown',
    'policy diff old.yaml rostra.yaml --database postgres://localhost/app',
  ]).action(async (before: string, after: string, options: DiffOptions, command: Command) =>
    (await import('./policy/diff.js')).diff(before, after, options, command),
  );

  const types = policy
    .command('types')
    .description("Print the policy's names as TypeScript types, for Rostra.open<Names>().")
    .argument('[file]', FILE_HELP)
    .option('--out <file>', 'write them to this file')
    .option('--check', 'with --out, write nothing, and exit with 1 if the file is out of date');
  addJsonAndExamples(types, [
    'policy types --out src/rostra-names.ts',
    'policy types --out src/rostra-names.ts --check',
  ]).action(writeTypes);

  const schema = policy.command('schema').description('Print the JSON Schema of a policy, for editors.');
  addJsonAndExamples(schema, ['policy schema > policy.schema.json']).action(async () =>
    printJson((await import('../../policy/generate/json-schema.js')).policyJsonSchema()),
  );
  return policy;
}

async function checkPolicy(given: string | undefined, options: JsonOption): Promise<void> {
  const file = resolvePolicyFile(given);
  const { PolicyError, loadPolicy } = await import('../../policy/load.js');
  try {
    const { roles, permissions, types } = await loadPolicy(file);
    const sizes = [
      formatCount(roles.size, 'role'),
      formatCount(permissions.size, 'declared permission'),
      formatCount(types.size, 'type'),
    ];
    printResult(options, { file, problems: [] }, () => `${file} has no mistakes: ${sizes.join(', ')}.`);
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
  if (check && out === undefined) failUsage(command, '--check needs --out');
  const { loadPolicy } = await import('../../policy/load.js');
  const { generateNameTypes } = await import('../../policy/generate/name-types.js');
  const text = generateNameTypes(await loadPolicy(resolvePolicyFile(given)));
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
  printResult(options, { file: out, changed }, () => (changed ? `Wrote ${out}.` : `${out} is up to date.`));
}
