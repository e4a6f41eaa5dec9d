import { Command } from 'commander';
import { count, jsonAndExamples, plain, print, printJson, progress, type JsonOption } from '../output.js';
import { policyOption } from '../target.js';
import type { Outcome } from './test/run-cases.js';

const HELP = `A case that names no policy uses --policy. ROSTRA_DATABASE is not read.

Exit codes: 0 every case passed, 1 a wrong answer or a file with a mistake, 2 wrong usage.`;

export function testCommand(): Command {
  const command = policyOption(new Command('test'))
    .description('Run cases written in YAML, each on an empty store.')
    .argument('<files...>', 'YAML files, or folders of them')
    .option('--database <url>', 'a postgres:// URL on which to use a temporary schema', ':memory:');
  return jsonAndExamples(command, ['test policy.test.yaml', 'test cases/ --json'], HELP).action(test);
}

async function test(
  paths: string[],
  options: JsonOption & { policy: string; database: string },
  command: Command,
): Promise<void> {
  if (!/^(:memory:$|postgres(ql)?:\/\/)/i.test(options.database))
    command.error('--database takes a postgres:// URL here', { exitCode: 2 });
  const { readCases } = await import('./test/read-cases.js');
  const { runCase } = await import('./test/run-cases.js');
  const { Scratch } = await import('./test/scratch.js');
  const cases = await readCases(paths, options.policy);

  const outcomes: Outcome[] = [];
  const shown = progress();
  shown.update('Starting the database');
  const scratch = await Scratch.open(options.database).finally(shown.done);
  try {
    for (const each of cases) {
      shown.update(`${outcomes.length + 1} of ${cases.length}: ${each.name}`);
      const outcome = await runCase(scratch, each).finally(shown.done);
      outcomes.push(outcome);
      if (!options.json) print(describe(outcome));
    }
  } finally {
    await scratch.close();
  }
  const failed = outcomes.filter(({ passed }) => !passed).length;
  if (options.json) printJson({ passed: cases.length - failed, failed, cases: outcomes });
  else print(`${count(cases.length, 'case')}: ${cases.length - failed} passed, ${failed} failed.`);
  process.exitCode = failed > 0 ? 1 : 0;
}

function describe({ name, file, passed, failures, warnings }: Outcome): string {
  return [
    `${passed ? 'ok  ' : 'FAIL'} ${plain(name)}`,
    ...failures.map(({ line, message }) => plain(`  ${file}:${line}: ${message}`)),
    ...warnings.map(({ line, message }) => plain(`  ${file}:${line}: warning: ${message}`)),
  ].join('\n');
}
