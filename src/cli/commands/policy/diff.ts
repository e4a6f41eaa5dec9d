import type { Command } from 'commander';
import { count, plain, report, type JsonOption } from '../../output.js';
import { UNUSED_SECRET, readPolicyOnce, compileWithoutSecret } from '../../read-policy.js';
import { requireDatabase, urlOf, withTarget } from '../../target.js';
import type { Affected } from './affected.js';
import type { AccessChange } from './compare-roles.js';
import { comparePolicies, type Comparison, type RoleChange, type SettingChange } from './compare.js';

export interface DiffOptions extends JsonOption {
  database?: string;
  markdown?: boolean;
  exitCode?: boolean;
}

const MAX_HOLDERS = 10;

export async function diff(
  oldFile: string,
  newFile: string,
  options: DiffOptions,
  command: Command,
): Promise<void> {
  const [old, next] = [await readPolicyOnce(oldFile), await readPolicyOnce(newFile)];
  const [before, after] = [compileWithoutSecret(old.policy), compileWithoutSecret(next.policy)];
  const comparison = comparePolicies(before, after);

  let affected: Affected[] | null = null;
  const url = urlOf(command);
  if (url !== undefined || options.database !== undefined) {
    if (url === undefined) requireDatabase(options.database as string);
    const { findAffected } = await import('./affected.js');
    // Under the earlier policy, and without migrating: a review must not change the database.
    const reading = { policy: old.input, migrate: false, roleKeySecret: UNUSED_SECRET };
    affected = await withTarget(
      command,
      (rostra) => findAffected(rostra, before, after, comparison),
      reading,
    );
  }

  const differs = comparison.settings.length + comparison.roles.length > 0;
  report(options, { ...comparison, affected }, () => {
    if (!differs) return 'The two policies mean the same.';
    const text = sectionsOf(comparison, affected)
      .map((lines) => lines.map(plain).join('\n'))
      .join('\n\n');
    // No line of the text starts with a backtick, so none can close the fence.
    return options.markdown ? `\`\`\`diff\n${text}\n\`\`\`` : text;
  });
  if (options.exitCode && differs) process.exitCode = 1;
}

function sectionsOf({ settings, roles }: Comparison, affected: readonly Affected[] | null): string[][] {
  const people = new Set(affected?.flatMap(({ holders }) => holders.map(({ assignable }) => assignable)));
  return [
    ...(settings.length > 0 ? [['Policy', ...settings.map(settingLine)]] : []),
    ...roles.map((role) => [
      roleTitle(role),
      ...role.settings.map(settingLine),
      ...role.permissions.map(accessLine),
    ]),
    ...(affected ? [[`Affected: ${count(people.size, 'assignable')}`], ...affected.map(affectedLines)] : []),
  ];
}

function roleTitle({ name, seedOf, status }: RoleChange): string {
  const title = seedOf === null ? `Role ${name}` : `Seed role ${name}, for each new ${seedOf}`;
  return status === 'changed' ? title : `${title} (${status})`;
}

function settingLine({ setting, before, after }: SettingChange): string {
  const show = (value: unknown): string =>
    value === null ? 'none' : typeof value === 'string' ? value : JSON.stringify(value);
  const [from, to] = [before, after].map((value) =>
    setting === 'types' && value === null ? 'all' : show(value),
  );
  return `! ${setting}: ${from} -> ${to}`;
}

function accessLine({ permission, before, after }: AccessChange): string {
  const name = permission.endsWith('*') ? `${permission} (permissions that are made later)` : permission;
  const under = (access: string): string => (access === 'always' ? '' : ` ${access}`);
  if (before === 'never') return `+ ${name}${under(after)}`;
  return after === 'never' ? `- ${name}${under(before)}` : `! ${name}: ${before} -> ${after}`;
}

function affectedLines({ kind, name, owner, permissions, holders }: Affected): string[] {
  const denyLine = ({ permission, after }: AccessChange): string =>
    after === 'never' ? `+ ${permission} is no longer denied` : `- ${permission} is now denied`;
  return [
    `Holders of the ${kind} ${name}${owner === null ? '' : ` of ${owner}`}`,
    ...permissions.map(kind === 'deny' ? denyLine : accessLine),
    ...holders
      .slice(0, MAX_HOLDERS)
      .map(({ assignable, on, via }) => `  ${assignable} on ${on}${via ? `, through ${via}` : ''}`),
    ...(holders.length > MAX_HOLDERS
      ? [`  and ${holders.length - MAX_HOLDERS} more; --json lists them all`]
      : []),
  ];
}
