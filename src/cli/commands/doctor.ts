import { Command } from 'commander';
import { listSome } from '../../model/errors.js';
import type { Finding } from '../../model/results.js';
import {
  addJsonAndExamples,
  createProgress,
  escapeControls,
  formatCount,
  printResult,
  type JsonOption,
} from '../output.js';
import {
  addTargetOptions,
  isNewFolder,
  requireDatabase,
  requirePolicy,
  resolveServerUrl,
  withTarget,
  type LocalOptions,
} from '../target.js';

export function doctorCommand(): Command {
  const command = new Command('doctor')
    .description('Check the policy, and find stored data that it no longer fits. It changes nothing.')
    .option('--strict', 'exit with 1 for warnings too');
  return addJsonAndExamples(
    addTargetOptions(command),
    ['doctor', 'doctor --url http://127.0.0.1:4000/graphql --json'],
    'Exit codes: 0 no faults, 1 faults or a failure, 2 wrong usage.',
  ).action(runDoctor);
}

async function runDoctor(
  options: JsonOption & LocalOptions & { strict?: boolean },
  command: Command,
): Promise<void> {
  const isLocal = resolveServerUrl(command) === undefined;
  if (isLocal && command.getOptionValueSource('database') === 'default' && isNewFolder(options.database)) {
    requirePolicy(options.policy);
    await (await import('../read-policy.js')).readPolicyOnce(options.policy);
    return printResult(
      options,
      [],
      () => `${options.policy} has no mistakes. There is no database in ${options.database} yet.`,
    );
  }
  if (isLocal) requireDatabase(options.database);

  const progress = createProgress();
  progress.update('Reading the store');
  const findings = await (
    isLocal ? examineDatabase(command) : withTarget(command, (rostra) => rostra.doctor())
  ).finally(progress.done);
  const faults = findings.filter(({ severity }) => severity === 'FAULT').length;
  printResult(options, findings, () =>
    [
      ...findings.map(formatFinding),
      `${formatCount(faults, 'fault')}, ${formatCount(findings.length - faults, 'warning')}.`,
    ].join('\n'),
  );
  process.exitCode = (options.strict ? findings.length : faults) > 0 ? 1 : 0;
}

async function examineDatabase(command: Command): Promise<Finding[]> {
  const { withDatabase } = await import('../open-database.js');
  const { UNUSED_SECRET } = await import('../read-policy.js');
  const { Rostra } = await import('../../library/rostra.js');
  const { Findings, checkPendingMigrations } = await import('../../maintenance/doctor/findings.js');
  return withDatabase(command, async ({ database, policy, policyInput }) => {
    const { orm, schema } = database;
    const pending = new Findings();
    await checkPendingMigrations(database, schema, policy, pending);
    // The other checks would only report what the pending migrations or renames will fix.
    if (pending.list().some(({ severity }) => severity === 'FAULT')) return pending.list();
    const rostra = await Rostra.open({
      policy: policyInput,
      database: orm,
      schema,
      migrate: false,
      pruneSeconds: 0,
      roleKeySecret: UNUSED_SECRET,
    });
    return rostra.doctor().finally(() => rostra.close());
  });
}

function formatFinding({ severity, message, count: total, examples }: Finding): string {
  const more = total > examples.length ? ` and ${total - examples.length} more` : '';
  return `${severity.toLowerCase()}: ${escapeControls(message)}\n  ${escapeControls(listSome(examples))}${more}`;
}
