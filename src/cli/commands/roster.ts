import { Command } from 'commander';
import { parseWholeNumber } from '../options.js';
import { addJsonAndExamples, formatCount, formatTable, printResult, type JsonOption } from '../output.js';
import { readAllPages } from '../pages.js';
import { addTargetOptions, withTarget } from '../target.js';

export function assignCommand(): Command {
  const command = new Command('assign')
    .description('Give a role on a scope.')
    .argument('<assignable>', 'who gets it, such as user:ada')
    .argument('<role>')
    .argument('<scope>', 'global, or a ref such as tenant:acme')
    .option('--expires-at <time>', 'when it ends, such as 2031-01-31T12:00:00Z');
  return addJsonAndExamples(addTargetOptions(command), [
    'assign user:ada editor project:42',
    'assign user:bob viewer tenant:acme --expires-at 2031-01-31T12:00:00Z',
  ]).action(
    async (assignable: string, role: string, on: string, options: JsonOption & { expiresAt?: string }) => {
      const entry = await withTarget(command, (rostra) =>
        rostra.assignRole({ assignable, role, on, expiresAt: options.expiresAt }),
      );
      printResult(options, entry, () => entry.description);
    },
  );
}

export function revokeCommand(): Command {
  const command = new Command('revoke')
    .description('Take a role away on a scope. It succeeds when the role was not held.')
    .argument('<assignable>')
    .argument('<role>')
    .argument('<scope>');
  return addJsonAndExamples(addTargetOptions(command), ['revoke user:ada editor project:42']).action(
    async (assignable: string, role: string, on: string, options: JsonOption) => {
      const removal = await withTarget(command, (rostra) => rostra.revokeRole({ assignable, role, on }));
      printResult(options, removal, () =>
        removal.removed > 0
          ? `Revoked ${role} from ${assignable} on ${on}.`
          : `${assignable} did not hold ${role} on ${on}.`,
      );
    },
  );
}

interface RosterOptions extends JsonOption {
  within?: string;
  assignable?: string;
  role?: string;
  inherited?: boolean;
  limit?: number;
}

export function rosterCommand(): Command {
  const command = new Command('roster')
    .description('List who holds which role where.')
    .argument('[scope]', 'only the entries on this scope itself')
    .option('--within <scope>', 'only the entries on this scope and below it')
    .option('--assignable <ref>', "only this one's entries")
    .option('--role <name>', 'only the entries of this role')
    .option('--inherited', 'with a scope, also the entries above it')
    .option('--limit <number>', 'stop after this many', parseWholeNumber);
  return addJsonAndExamples(addTargetOptions(command), [
    'roster project:42 --inherited',
    'roster --within tenant:acme --role admin',
    'roster --assignable user:ada --json',
  ]).action(async (on: string | undefined, options: RosterOptions) => {
    const { within, assignable, role, inherited, limit } = options;
    const entries = await withTarget(command, (rostra) =>
      readAllPages((page) => rostra.roster({ on, within, assignable, role, inherited }, page), limit),
    );
    const rows = entries.map((entry) => ({
      assignable: entry.assignable.ref,
      role: entry.role.name,
      on: entry.on,
      expiresAt: entry.expiresAt?.toISOString() ?? null,
    }));
    printResult(options, rows, () =>
      rows.length === 0
        ? 'There are no entries.'
        : `${formatTable(['ASSIGNABLE', 'ROLE', 'ON', 'EXPIRES'], rows.map(Object.values))}\n${formatCount(rows.length, 'entry', 'entries')}.`,
    );
  });
}
