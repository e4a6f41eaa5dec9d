import { quote } from '../../../model/errors.js';
import { didYouMean } from '../../../model/suggest.js';

/** The flags that say where a new role ranks. At most one of them is set. */
export interface RankOptions {
  level?: number;
  lowest?: boolean;
  highest?: boolean;
  lowerThan?: string;
  higherThan?: string;
}

export function hasRank({ level, lowest, highest, lowerThan, higherThan }: RankOptions): boolean {
  return [level, lowest, highest, lowerThan, higherThan].some((each) => each !== undefined);
}

/** Returns the new role's level. Existing roles at `shiftFrom` or above must move up by one. */
export function chooseLevel(
  rank: RankOptions,
  roles: readonly { name: string; level: number }[],
): { level: number; shiftFrom: number } {
  const findLevel = (name: string): number => {
    const role = roles.find((each) => each.name === name);
    if (role) return role.level;
    throw new Error(
      `The policy has no role ${quote(name)}.${didYouMean(
        name,
        roles.map((each) => each.name),
      )}`,
    );
  };
  if (rank.level !== undefined) return { level: rank.level, shiftFrom: Infinity };
  // Level 0 means "no rank", so a role such as `banned` stays there.
  if (rank.lowest) return { level: 1, shiftFrom: 1 };
  if (rank.lowerThan !== undefined)
    return { level: findLevel(rank.lowerThan), shiftFrom: findLevel(rank.lowerThan) };
  const below =
    rank.higherThan === undefined
      ? roles.reduce((top, { level }) => Math.max(top, level), 0)
      : findLevel(rank.higherThan);
  const level = below + 1;
  return { level, shiftFrom: roles.some((role) => role.level === level) ? level : Infinity };
}
