import { quote } from '../../../model/errors.js';
import { didYouMean } from '../../../model/suggest.js';

/** Where a new role goes. One of these is set. */
export interface Place {
  level?: number;
  lowest?: boolean;
  highest?: boolean;
  lowerThan?: string;
  higherThan?: string;
}

export function hasPlace({ level, lowest, highest, lowerThan, higherThan }: Place): boolean {
  return [level, lowest, highest, lowerThan, higherThan].some((each) => each !== undefined);
}

/** The new role's level, and the level from which the others move up by one. */
export function levelFor(
  place: Place,
  roles: readonly { name: string; level: number }[],
): { level: number; shiftFrom: number } {
  const levelOf = (name: string): number => {
    const role = roles.find((each) => each.name === name);
    if (role) return role.level;
    throw new Error(
      `The policy has no role ${quote(name)}.${didYouMean(
        name,
        roles.map((each) => each.name),
      )}`,
    );
  };
  if (place.level !== undefined) return { level: place.level, shiftFrom: Infinity };
  // Level 0 is no rank at all: a role such as `banned` stays there.
  if (place.lowest) return { level: 1, shiftFrom: 1 };
  if (place.lowerThan !== undefined)
    return { level: levelOf(place.lowerThan), shiftFrom: levelOf(place.lowerThan) };
  const below =
    place.higherThan === undefined
      ? roles.reduce((top, { level }) => Math.max(top, level), 0)
      : levelOf(place.higherThan);
  const level = below + 1;
  return { level, shiftFrom: roles.some((role) => role.level === level) ? level : Infinity };
}
