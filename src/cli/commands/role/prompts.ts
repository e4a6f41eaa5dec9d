import input from '@inquirer/input';
import select from '@inquirer/select';
import type { RoleSpec } from '../../../policy/types.js';
import { escapeControls } from '../../output.js';
import { hasRank, type RankOptions } from './levels.js';
import type { CreateRoleOptions } from './options.js';

/** Asks for whatever the flags leave out. The prompts go to stderr, so that stdout holds only the result. */
export async function promptForMissing(
  given: string | undefined,
  options: CreateRoleOptions,
  roles: readonly RoleSpec[],
  nameProblem: (name: string) => string | undefined,
): Promise<[string, CreateRoleOptions]> {
  const context = { output: process.stderr };
  const name =
    given ?? (await input({ message: 'Name', validate: (text) => nameProblem(text) ?? true }, context));
  const description = options.description ?? (await input({ message: 'Description (optional)' }, context));

  let rank: RankOptions = {};
  if (!hasRank(options) && roles.length === 0) rank = { highest: true };
  else if (!hasRank(options)) {
    const choices = [
      { name: 'Lowest', value: 'lowest' },
      { name: 'Highest', value: 'highest' },
      { name: 'Lower than…', value: 'lowerThan' },
      { name: 'Higher than…', value: 'higherThan' },
    ];
    const how = await select({ message: 'Rank', choices }, context);
    const others = roles
      .toSorted((a, b) => b.level - a.level)
      .map((role) => ({ name: `${escapeControls(role.name)} (${role.level})`, value: role.name }));
    rank = {
      [how]: how.endsWith('Than') ? await select({ message: 'Than', choices: others }, context) : true,
    };
  }

  const hasRules = options.allow ?? options.includes ?? options.bypass ?? options.suspends;
  const typed = hasRules
    ? ''
    : await input({ message: 'Permissions, with commas between (optional)' }, context);
  const allow = typed.split(',').flatMap((each) => each.trim() || []);
  return [
    name,
    { ...options, ...rank, ...(description && { description }), ...(allow.length > 0 && { allow }) },
  ];
}
