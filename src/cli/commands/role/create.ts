import type { Command } from 'commander';
import { openConfig, type ConfigValue } from '../../../config/index.js';
import { quote } from '../../../model/errors.js';
import { foldName, roleNameProblem } from '../../../model/names.js';
import { parsePolicy } from '../../../policy/load.js';
import type { Policy, RoleSpec } from '../../../policy/types.js';
import { failUsage } from '../../options.js';
import { printNote, printResult } from '../../output.js';
import { requirePolicy } from '../../target.js';
import { chooseLevel, hasRank } from './levels.js';
import type { CreateRoleOptions } from './options.js';

/**
 * Lists the policy's roles and seed roles with their YAML paths. They share one scale of levels, so they move
 * together.
 */
function listRankedRoles({ roles, types }: Policy): (RoleSpec & { path: string[] })[] {
  return [
    ...[...roles.values()].map((role) => ({ ...role, path: ['roles', role.name] })),
    ...[...types.values()].flatMap((type) =>
      type.seedRoles.map((role) => ({ ...role, path: ['types', type.name, 'seedRoles', role.name] })),
    ),
  ];
}

export async function createRole(
  given: string | undefined,
  flags: CreateRoleOptions,
  command: Command,
): Promise<void> {
  const file = flags.policy;
  requirePolicy(file);
  const config = await openConfig(file);
  const roles = listRankedRoles(parsePolicy(config.render(), file));
  const nameProblem = (name: string): string | undefined => {
    const taken = roles.find((role) => foldName(role.name) === foldName(name));
    const problem = taken ? `is taken by the role ${quote(taken.name)}` : roleNameProblem(name);
    return problem && `The name ${quote(name)} ${problem}.`;
  };
  const problem = given === undefined ? undefined : nameProblem(given);
  if (problem) throw new Error(problem);

  let [name, options] = [given, flags];
  if (name === undefined || !hasRank(options)) {
    if (!process.stdin.isTTY || !process.stderr.isTTY) {
      failUsage(
        command,
        'without a terminal, give a name and one of --level, --lowest, --highest, --lower-than and --higher-than',
      );
    }
    const { promptForMissing } = await import('./prompts.js');
    [name, options] = await promptForMissing(given, flags, roles, nameProblem).catch((error: Error) => {
      throw error.name === 'ExitPromptError' ? new Error(`Stopped. ${file} is unchanged.`) : error;
    });
  }

  const { level, shiftFrom } = chooseLevel(options, roles);
  const moving = roles.filter((role) => role.level >= shiftFrom);
  for (const role of moving) {
    const written = config.at([...role.path, 'level']);
    if (typeof written.get() === 'string') {
      throw new Error(
        `The level of ${quote(role.name)} comes from the environment, so it cannot move up. Use --level.`,
      );
    }
    written.set(role.level + 1);
  }
  const { title, description, type: types, includes, allow, forbid, bypass, suspends } = options;
  const escapeLookups = (value: string | undefined) => value?.replaceAll('${', () => '$${');
  const body = {
    level,
    title: escapeLookups(title),
    description: escapeLookups(description),
    types,
    includes,
    allow,
    forbid,
    bypass,
    suspends,
  };
  config.at(['roles', name]).set(body as ConfigValue);
  try {
    parsePolicy(config.render(), file);
  } catch (cause) {
    throw new Error(`Nothing was saved. With that role, ${(cause as Error).message}`, { cause });
  }

  const diff = config.diff();
  const saved = !options.dryRun && (await config.save());
  const moved = moving.map((role) => ({ name: role.name, from: role.level, to: role.level + 1 }));
  printResult(options, { file, name, level, moved, saved, diff }, () =>
    saved
      ? [
          `Added ${quote(name)} to ${file}, at level ${level}.`,
          ...moved.map((each) => `  ${each.name}: ${each.from} -> ${each.to}`),
        ].join('\n')
      : diff,
  );
  if (moved.length > 0 && !options.json)
    printNote('Roles that are stored in the database keep their levels.');
}
