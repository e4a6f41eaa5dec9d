import type { Command } from 'commander';
import { escapeControls, formatCount, printResult, type JsonOption } from '../../output.js';
import { UNUSED_SECRET, compileWithoutSecret, readPolicyOnce } from '../../read-policy.js';
import { requireDatabase, resolveServerUrl, withTarget } from '../../target.js';
import type { AffectedAssignment } from './affected.js';
import type { AccessChange } from './compare-roles.js';
import { comparePolicies, type Comparison, type RoleDiff, type SettingChange } from './compare.js';

export interface DiffOptions extends JsonOption {
  database?: string;
  markdown?: boolean;
  exitCode?: boolean;
}

const MAX_ASSIGNEES_SHOWN = 10;

export async function diff(
  oldFile: string,
  newFile: string,
  options: DiffOptions,
  command: Command,
): Promise<void> {
  const [old, next] = [await readPolicyOnce(oldFile), await readPolicyOnce(newFile)];
  const [before, after] = [compileWithoutSecret(old.policy), compileWithoutSecret(next.policy)];
  const comparison = comparePolicies(before, after);

  let affected: AffectedAssignment[] | null = null;
  const url = resolveServerUrl(command);
  if (url !== undefined || options.database !== undefined) {
    if (url === undefined) requireDatabase(options.database as string);
    const { findAffected } = await import('./affected.js');
    // The store is opened with the earlier policy and without migrations, because a review must not change
    // it.
    const readOnlyOptions = { policy: old.input, migrate: false, roleKeySecret: UNUSED_SECRET };
    affected = await withTarget(
      command,
      (rostra) => findAffected(rostra, before, after, comparison),
      readOnlyOptions,
    );
  }

  const differs = comparison.settings.length + comparison.roles.length > 0;
  printResult(options, { ...comparison, affected }, () => {
    if (!differs) return 'The two policies mean the same.';
    const text = formatSections(comparison, affected)
      .map((lines) => lines.map(escapeControls).join('\n'))
      .join('\n\n');
    // No line of the text starts with a backtick, so none can close the fence.
    return options.markdown ? `\`\`\`diff\n${text}\n\`\`\`` : text;
  });
  if (options.exitCode && differs) process.exitCode = 1;
}

function formatSections(
  { settings, roles }: Comparison,
  affected: readonly AffectedAssignment[] | null,
): string[][] {
  const assignables = new Set(
    affected?.flatMap(({ holders }) => holders.map(({ assignable }) => assignable)),
  );
  return [
    ...(settings.length > 0 ? [['Policy', ...settings.map(formatSettingChange)]] : []),
    ...roles.map((role) => [
      formatRoleTitle(role),
      ...role.settings.map(formatSettingChange),
      ...role.permissions.map(formatAccessChange),
    ]),
    ...(affected
      ? [[`Affected: ${formatCount(assignables.size, 'assignable')}`], ...affected.map(formatAffected)]
      : []),
  ];
}

function formatRoleTitle({ name, seedOf, status }: RoleDiff): string {
  const title = seedOf === null ? `Role ${name}` : `Seed role ${name}, for each new ${seedOf}`;
  return status === 'changed' ? title : `${title} (${status})`;
}

function formatSettingChange({ setting, before, after }: SettingChange): string {
  const show = (value: unknown): string =>
    value === null ? 'none' : typeof value === 'string' ? value : JSON.stringify(value);
  const [from, to] = [before, after].map((value) =>
    setting === 'types' && value === null ? 'all' : show(value),
  );
  return `! ${setting}: ${from} -> ${to}`;
}

function formatAccessChange({ permission, before, after }: AccessChange): string {
  const name = permission.endsWith('*') ? `${permission} (permissions that are made later)` : permission;
  const under = (access: string): string => (access === 'always' ? '' : ` ${access}`);
  if (before === 'never') return `+ ${name}${under(after)}`;
  return after === 'never' ? `- ${name}${under(before)}` : `! ${name}: ${before} -> ${after}`;
}

function formatAffected({ kind, name, owner, permissions, holders }: AffectedAssignment): string[] {
  const formatDenyChange = ({ permission, after }: AccessChange): string =>
    after === 'never' ? `+ ${permission} is no longer denied` : `- ${permission} is now denied`;
  return [
    `Holders of the ${kind} ${name}${owner === null ? '' : ` of ${owner}`}`,
    ...permissions.map(kind === 'deny' ? formatDenyChange : formatAccessChange),
    ...holders
      .slice(0, MAX_ASSIGNEES_SHOWN)
      .map(({ assignable, on, via }) => `  ${assignable} on ${on}${via ? `, through ${via}` : ''}`),
    ...(holders.length > MAX_ASSIGNEES_SHOWN
      ? [`  and ${holders.length - MAX_ASSIGNEES_SHOWN} more; --json lists them all`]
      : []),
  ];
}
