import { Command } from 'commander';
import { listSome } from '../../model/errors.js';
import type { Finding } from '../../model/results.js';
import { count, jsonAndExamples, plain, progress, report, type JsonOption } from '../output.js';
import {
  isNewFolder,
  requireDatabase,
  requirePolicy,
  targetOptions,
  urlOf,
  withTarget,
  type LocalOptions,
} from '../target.js';

export function doctorCommand(): Command {
  const command = new Command('doctor')
    .description('Check the policy, and find stored data that it no longer fits. It changes nothing.')
    .option('--strict', 'exit with 1 for warnings too');
  return jsonAndExamples(
    targetOptions(command),
    ['doctor', 'doctor --url http://127.0.0.1:4000/graphql --json'],
    'Exit codes: 0 no faults, 1 faults or a failure, 2 wrong usage.',
  ).action(doctor);
}

async function doctor(
  options: JsonOption & LocalOptions & { strict?: boolean },
  command: Command,
): Promise<void> {
  const isLocal = urlOf(command) === undefined;
  if (isLocal && command.getOptionValueSource('database') === 'default' && isNewFolder(options.database)) {
    requirePolicy(options.policy);
    await (await import('../read-policy.js')).readPolicyOnce(options.policy);
    return report(
      options,
      [],
      () => `${options.policy} has no mistakes. There is no database in ${options.database} yet.`,
    );
  }
  if (isLocal) requireDatabase(options.database);

  const shown = progress();
  shown.update('Reading the store');
  const findings = await (
    isLocal ? examine(command) : withTarget(command, (rostra) => rostra.doctor())
  ).finally(shown.done);
  const faults = findings.filter(({ severity }) => severity === 'FAULT').length;
  report(options, findings, () =>
    [
      ...findings.map(describe),
      `${count(faults, 'fault')}, ${count(findings.length - faults, 'warning')}.`,
    ].join('\n'),
  );
  process.exitCode = (options.strict ? findings.length : faults) > 0 ? 1 : 0;
}

async function examine(command: Command): Promise<Finding[]> {
  const { withDatabase } = await import('../open-store.js');
  const { UNUSED_SECRET } = await import('../read-policy.js');
  const { Rostra } = await import('../../library/rostra.js');
  const { Findings, checkPendingMigrations } = await import('../../maintenance/doctor/findings.js');
  return withDatabase(command, async ({ database, policy, policyInput }) => {
    const { orm, schema } = database;
    const pending = new Findings();
    await checkPendingMigrations(database, schema, policy, pending);
    // The rest would only report what migrating is about to mend.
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

function describe({ severity, message, count: total, examples }: Finding): string {
  const more = total > examples.length ? ` and ${total - examples.length} more` : '';
  return `${severity.toLowerCase()}: ${plain(message)}\n  ${plain(listSome(examples))}${more}`;
}
