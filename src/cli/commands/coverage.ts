import { Command } from 'commander';

const HELP = `
Examples:
  rostra coverage schema/
  rostra coverage users.graphql posts.graphql
  rostra coverage dist/schema.js

A module exports its schema, or its SDL, as "schema", "typeDefs" or its default. It is run.

Exit codes: 0 no gaps, 1 gaps or a schema that cannot be read, 2 wrong usage.`;

export function coverageCommand(): Command {
  return new Command('coverage')
    .description('List what a schema leaves with neither a guard nor @public.')
    .argument('<paths...>', 'SDL files, folders of them, or one module')
    .option('--prefix <prefix>', "the prefix of the directives' names")
    .option('--json', 'print the gaps as JSON')
    .addHelpText('after', HELP)
    .action(runCoverage);
}

async function runCoverage(
  paths: string[],
  { prefix, json }: { prefix?: string; json?: boolean },
): Promise<void> {
  // These are imported here, so that other commands do not wait for graphql to load.
  const { coverage } = await import('../../directives/build/coverage.js');
  const { formatMistake } = await import('../../directives/build/mistakes.js');
  const { isModule, loadSchema } = await import('../load-schema.js');

  const gaps = coverage(await loadSchema(paths), { prefix });
  const total = gaps.length === 0 ? 'No gaps.' : gaps.length === 1 ? '1 gap.' : `${gaps.length} gaps.`;
  const report = json ? JSON.stringify(gaps, null, 2) : [...gaps.map(formatMistake), total].join('\n');
  process.exitCode = gaps.length === 0 ? 0 : 1;
  await new Promise((resolve) => process.stdout.write(`${report}\n`, resolve));
  // The process exits here, because the module may have opened a database or a port that would keep it alive.
  if (paths.some(isModule)) process.exit();
}
