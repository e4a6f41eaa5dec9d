import input from '@inquirer/input';
import select from '@inquirer/select';
import type { RoleSpec } from '../../../policy/types.js';
import { plain } from '../../output.js';
import type { CreateOptions } from './create.js';
import { hasPlace, type Place } from './levels.js';

/** Asks for what the flags leave out. The questions go to stderr, so stdout holds only the result. */
export async function askFor(
  given: string | undefined,
  options: CreateOptions,
  roles: readonly RoleSpec[],
  nameProblem: (name: string) => string | undefined,
): Promise<[string, CreateOptions]> {
  const context = { output: process.stderr };
  const name =
    given ?? (await input({ message: 'Name', validate: (text) => nameProblem(text) ?? true }, context));
  const description = options.description ?? (await input({ message: 'Description (optional)' }, context));

  let place: Place = {};
  if (!hasPlace(options) && roles.length === 0) place = { highest: true };
  else if (!hasPlace(options)) {
    const choices = [
      { name: 'Lowest', value: 'lowest' },
      { name: 'Highest', value: 'highest' },
      { name: 'Lower than…', value: 'lowerThan' },
      { name: 'Higher than…', value: 'higherThan' },
    ];
    const how = await select({ message: 'Rank', choices }, context);
    const others = roles
      .toSorted((a, b) => b.level - a.level)
      .map((role) => ({ name: `${plain(role.name)} (${role.level})`, value: role.name }));
    place = {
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
    { ...options, ...place, ...(description && { description }), ...(allow.length > 0 && { allow }) },
  ];
}
