import { parseCrudName } from '../../engine/catalogue.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { unique } from '../../model/collections.js';
import { wildcardPrefix } from '../../model/names.js';
import type { Rule } from '../../model/results.js';
import type { EntryRow, GrantRow } from '../../store/tables/entities.js';
import type { Rename } from '../../store/queries/renames.js';
import { expiryTime } from '../plan.js';

/** All the names of one role or permission that unfinished renames connect. */
export interface LinkedNames {
  readonly kind: Rename['kind'];
  /** The names that this process's policy has. */
  readonly ownNames: readonly string[];
  /** The names that only other versions of the policy have. */
  readonly otherNames: readonly string[];
}

export function isInPolicy(policy: CompiledPolicy, kind: Rename['kind'], name: string): boolean {
  return kind === 'ROLE' ? policy.roles.has(name) : policy.catalogue.expand(name) !== undefined;
}

/**
 * Returns the CRUD name and the wildcards that would cover a permission, going only by its spelling. For
 * `posts:read` they are `posts`, `*` and `posts:*`.
 */
export function listCoveringPatterns(name: string): string[] {
  const parts = name.split(':');
  const wildcards = parts.map((_, length) => [...parts.slice(0, length), '*'].join(':'));
  const crudName = parseCrudName(name);
  return crudName === undefined ? wildcards : [crudName, ...wildcards];
}

/**
 * Lets two versions of a policy share one database while a role or permission is being renamed.
 *
 * Say that version 2 renames the role `editor` to `author`, while processes with version 1 are still running.
 * Ada's entry is then stored twice, once under each name. Version 1 uses the `editor` row and version 2 the
 * `author` row, so checks need no knowledge of renames. If either version revokes her role, both rows must
 * go.
 *
 * A rename has three stages:
 * 1. `applyRenames` records it, and copies the existing rows to the new name.
 * 2. Each write plans and checks only the rows under its own names. `mirrorRenames` then brings the rows
 *    under the other names into line, in the same transaction.
 * 3. `finishRenames` deletes the rows under the name that is no longer used.
 *
 * This class knows which names belong to which version, and translates grants and rules from one name to
 * another. A translation is more than a copy: a deny of `posts:*` covers `posts:read` but not its new name
 * `articles:read`, so it must be spelt out under that name.
 */
export class RenameAliases {
  readonly linkedNames: readonly LinkedNames[];

  constructor(
    readonly policy: CompiledPolicy,
    renames: readonly Rename[],
  ) {
    // Renames that share a name are merged, so `a` to `b` and `b` to `c` link all three names.
    let joined: { kind: Rename['kind']; names: string[] }[] = [];
    for (const { kind, from, to } of renames) {
      const overlapping = joined.filter(
        (each) => each.kind === kind && each.names.some((n) => n === from || n === to),
      );
      const names = unique([from, to, ...overlapping.flatMap((each) => each.names)]);
      joined = [...joined.filter((each) => !overlapping.includes(each)), { kind, names }];
    }
    this.linkedNames = joined
      .map(({ kind, names }) => ({
        kind,
        ownNames: names.filter((name) => isInPolicy(policy, kind, name)),
        otherNames: names.filter((name) => !isInPolicy(policy, kind, name)),
      }))
      .filter(({ ownNames }) => ownNames.length > 0);
  }

  isOtherVersionName(kind: Rename['kind'], name: string): boolean {
    return this.linkedNames.some((linked) => linked.kind === kind && linked.otherNames.includes(name));
  }

  /** Returns whether this version of the policy may see and change the row. */
  isOwnRow(row: EntryRow | GrantRow): boolean {
    return 'role' in row
      ? !this.isOtherVersionName('ROLE', row.role)
      : !this.isOtherVersionName('PERMISSION', row.permission);
  }

  /**
   * Returns the grant to store under the name `target`, so that it has the effect that `rows` have on the
   * names in `sources`. The rows are the grants of one assignable on one scope. A live deny wins over any
   * allow.
   */
  translateGrants(
    rows: readonly GrantRow[],
    sources: readonly string[],
    target: string,
    now: number,
  ): GrantRow | undefined {
    const patterns = [...sources, ...this.#listUnsharedPatterns(sources, target)];
    const matching = rows.filter((row) => patterns.includes(row.permission)).sort(longestFirst);
    const denies = matching.filter((row) => row.effect === 'DENY' && expiryTime(row) > now);
    if (denies[0] === undefined) {
      const best = matching.find((row) => row.condition === null && expiryTime(row) > now) ?? matching[0];
      return best && { ...best, permission: target };
    }
    // Only one row can be stored under the name, so it must deny whenever any of these would.
    const conditions = unique(denies.map(({ condition }) => condition));
    const anyCondition =
      conditions.length === 1 ? denies[0].condition : conditions.map((c) => `(${c}\n)`).join(' || ');
    return { ...denies[0], permission: target, condition: conditions.includes(null) ? null : anyCondition };
  }

  /**
   * Returns the rules that have the same effect on `target` as the role's rules have on the names in
   * `sources`.
   */
  translateRules(role: Rules, sources: readonly string[], target: string): Rules {
    const all = [
      ...role.forbid.map((rule) => ({ ...rule, allows: false })),
      ...role.allow.map((rule) => ({ ...rule, allows: true })),
    ];
    const unshared = this.#listUnsharedPatterns(sources, target);
    const copied = all.filter(({ permission }) => sources.includes(permission));
    if (all.some(({ permission }) => unshared.includes(permission))) {
      const aliases = [...this.policy.spec.aliases].flatMap(([alias, members]) =>
        members.some((name) => name === target || sources.includes(name)) ? [alias] : [],
      );
      const relevant = [...sources, ...sources.flatMap(listCoveringPatterns), ...aliases];
      const specificity = ({ permission }: Rule): number =>
        wildcardPrefix(permission)?.length ?? Number.MAX_SAFE_INTEGER;
      const rules = all.filter(({ permission }) => relevant.includes(permission));
      // A rule never decides if a more specific rule has no condition.
      const minSpecificity = Math.max(-1, ...rules.filter(({ when }) => when === null).map(specificity));
      const deciding = rules.filter((rule) => specificity(rule) >= minSpecificity);
      if (deciding.some(({ permission }) => unshared.includes(permission))) copied.push(...deciding);
    }
    const toTargetRules = (allows: boolean): Rule[] =>
      unique(copied.filter((rule) => rule.allows === allows).map(({ when }) => when)).map((when) => ({
        permission: target,
        when,
      }));
    return { allow: toTargetRules(true), forbid: toTargetRules(false) };
  }

  /**
   * Returns the patterns that cover a source but not the target. A CRUD name that is itself being renamed to
   * the target's CRUD name is left out, because its own rename translates it.
   */
  #listUnsharedPatterns(sources: readonly string[], target: string): string[] {
    const covering = listCoveringPatterns(target);
    const crudName = parseCrudName(target) ?? '';
    const renamedCrudNames = this.linkedNames
      .filter(({ kind }) => kind === 'PERMISSION')
      .map(({ ownNames, otherNames }) => [...ownNames, ...otherNames])
      .find((names) => names.includes(crudName));
    return sources
      .flatMap(listCoveringPatterns)
      .filter((each) => !covering.includes(each) && !renamedCrudNames?.includes(each));
  }
}

export interface Rules {
  readonly allow: readonly Rule[];
  readonly forbid: readonly Rule[];
}

/**
 * Returns the entry to store under the role name `target`: a copy of the longest-lasting of `rows` whose role
 * is in `sources`. The rows are the entries of one assignable on one scope.
 */
export function translateEntries(
  rows: readonly EntryRow[],
  sources: readonly string[],
  target: string,
): EntryRow | undefined {
  const [longest] = rows.filter(({ role }) => sources.includes(role)).sort(longestFirst);
  return longest && { ...longest, role: target };
}

function longestFirst(a: EntryRow | GrantRow, b: EntryRow | GrantRow): number {
  return Math.sign(expiryTime(b) - expiryTime(a)) || 0;
}
