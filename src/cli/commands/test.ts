import { Command } from 'commander';
import { failUsage } from '../options.js';
import {
  addJsonAndExamples,
  createProgress,
  escapeControls,
  formatCount,
  print,
  printJson,
  type JsonOption,
} from '../output.js';
import { addPolicyOption } from '../target.js';
import type { CaseResult } from './test/run-cases.js';

const HELP = `A case that names no policy uses --policy. ROSTRA_DATABASE is not read.

Exit codes: 0 every case passed, 1 a wrong answer or a file with a mistake, 2 wrong usage.`;

export function testCommand(): Command {
  const command = addPolicyOption(new Command('test'))
    .description('Run cases written in YAML, each on an empty store.')
    .argument('<files...>', 'YAML files, or folders of them')
    .option('--database <url>', 'a postgres:// URL on which to use a temporary schema', ':memory:');
  return addJsonAndExamples(command, ['test policy.test.yaml', 'test cases/ --json'], HELP).action(runTests);
}

async function runTests(
  paths: string[],
  options: JsonOption & { policy: string; database: string },
  command: Command,
): Promise<void> {
  if (!/^(:memory:$|postgres(ql)?:\/\/)/i.test(options.database))
    failUsage(command, '--database takes a postgres:// URL here');
  const { readCases } = await import('./test/read-cases.js');
  const { runCase } = await import('./test/run-cases.js');
  const { ScratchStore } = await import('./test/scratch-store.js');
  const cases = await readCases(paths, options.policy);

  const results: CaseResult[] = [];
  const progress = createProgress();
  progress.update('Starting the database');
  const scratch = await ScratchStore.open(options.database).finally(progress.done);
  try {
    for (const each of cases) {
      progress.update(`${results.length + 1} of ${cases.length}: ${each.name}`);
      const result = await runCase(scratch, each).finally(progress.done);
      results.push(result);
      if (!options.json) print(formatCaseResult(result));
    }
  } finally {
    await scratch.close();
  }
  const failed = results.filter(({ passed }) => !passed).length;
  if (options.json) printJson({ passed: cases.length - failed, failed, cases: results });
  else print(`${formatCount(cases.length, 'case')}: ${cases.length - failed} passed, ${failed} failed.`);
  process.exitCode = failed > 0 ? 1 : 0;
}

function formatCaseResult({ name, file, passed, failures, warnings }: CaseResult): string {
  return [
    `${passed ? 'ok  ' : 'FAIL'} ${escapeControls(name)}`,
    ...failures.map(({ line, message }) => escapeControls(`  ${file}:${line}: ${message}`)),
    ...warnings.map(({ line, message }) => escapeControls(`  ${file}:${line}: warning: ${message}`)),
  ].join('\n');
}
