import { parseCrudName } from '../../engine/catalogue.js';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { unique } from '../../model/collections.js';
import { wildcardPrefix } from '../../model/names.js';
import type { Rule } from '../../model/results.js';
import type { EntryRow, GrantRow } from '../../store/tables/entities.js';
import type { Rename } from '../../store/queries/renames.js';
import { expiryTime } from '../plan.js';

/** The names that renames have joined: those that this process's policy has, and those of other versions. */
export interface Family {
  readonly kind: Rename['kind'];
  readonly own: readonly string[];
  readonly foreign: readonly string[];
}

export function isKnown(policy: CompiledPolicy, kind: Rename['kind'], name: string): boolean {
  return kind === 'ROLE' ? policy.roles.has(name) : policy.catalogue.expand(name) !== undefined;
}

/** The wildcards and the CRUD name that would stand for a permission, by spelling alone. */
export function patternsOver(name: string): string[] {
  const parts = name.split(':');
  const wildcards = parts.map((_, length) => [...parts.slice(0, length), '*'].join(':'));
  const crudName = parseCrudName(name);
  return crudName === undefined ? wildcards : [crudName, ...wildcards];
}

/**
 * Two versions of a policy run side by side, so what is renamed is stored under both names. Each version reads
 * and judges the rows of its own name alone; these functions say what the other name's rows must then be.
 */
export class RenameAliases {
  readonly families: readonly Family[];

  constructor(
    readonly policy: CompiledPolicy,
    renames: readonly Rename[],
  ) {
    let joined: { kind: Rename['kind']; names: string[] }[] = [];
    for (const { kind, from, to } of renames) {
      const met = joined.filter(
        (each) => each.kind === kind && each.names.some((n) => n === from || n === to),
      );
      const names = unique([from, to, ...met.flatMap((each) => each.names)]);
      joined = [...joined.filter((each) => !met.includes(each)), { kind, names }];
    }
    this.families = joined
      .map(({ kind, names }) => ({
        kind,
        own: names.filter((name) => isKnown(policy, kind, name)),
        foreign: names.filter((name) => !isKnown(policy, kind, name)),
      }))
      .filter(({ own }) => own.length > 0);
  }

  isForeign(kind: Rename['kind'], name: string): boolean {
    return this.families.some((family) => family.kind === kind && family.foreign.includes(name));
  }

  /** Whether a row is this version's to see and to change. */
  isOwn(row: EntryRow | GrantRow): boolean {
    return 'role' in row ? !this.isForeign('ROLE', row.role) : !this.isForeign('PERMISSION', row.permission);
  }

  /** The grant that says under `target` what these, of one assignable on one scope, say under `sources`. */
  grantFor(
    rows: readonly GrantRow[],
    sources: readonly string[],
    target: string,
    now: number,
  ): GrantRow | undefined {
    const patterns = [...sources, ...this.#missing(sources, target)];
    const said = rows.filter((row) => patterns.includes(row.permission)).sort(longestFirst);
    const denies = said.filter((row) => row.effect === 'DENY' && expiryTime(row) > now);
    if (denies[0] === undefined) {
      const best = said.find((row) => row.condition === null && expiryTime(row) > now) ?? said[0];
      return best && { ...best, permission: target };
    }
    // One row must do for them all, so it denies whenever any of them would.
    const conditions = unique(denies.map(({ condition }) => condition));
    const either =
      conditions.length === 1 ? denies[0].condition : conditions.map((c) => `(${c}\n)`).join(' || ');
    return { ...denies[0], permission: target, condition: conditions.includes(null) ? null : either };
  }

  /** The rules that say under `target` what a role's rules say under `sources`. */
  translateRules(role: Rules, sources: readonly string[], target: string): Rules {
    const all = [
      ...role.forbid.map((rule) => ({ ...rule, allows: false })),
      ...role.allow.map((rule) => ({ ...rule, allows: true })),
    ];
    const missing = this.#missing(sources, target);
    const copied = all.filter(({ permission }) => sources.includes(permission));
    if (all.some(({ permission }) => missing.includes(permission))) {
      const aliases = [...this.policy.spec.aliases].flatMap(([alias, members]) =>
        members.some((name) => name === target || sources.includes(name)) ? [alias] : [],
      );
      const bearing = [...sources, ...sources.flatMap(patternsOver), ...aliases];
      const rank = ({ permission }: Rule): number =>
        wildcardPrefix(permission)?.length ?? Number.MAX_SAFE_INTEGER;
      const rules = all.filter(({ permission }) => bearing.includes(permission));
      // Rules less specific than one without a condition never decide.
      const floor = Math.max(-1, ...rules.filter(({ when }) => when === null).map(rank));
      const deciding = rules.filter((rule) => rank(rule) >= floor);
      if (deciding.some(({ permission }) => missing.includes(permission))) copied.push(...deciding);
    }
    const named = (allows: boolean): Rule[] =>
      unique(copied.filter((rule) => rule.allows === allows).map(({ when }) => when)).map((when) => ({
        permission: target,
        when,
      }));
    return { allow: named(true), forbid: named(false) };
  }

  /** Patterns that cover a source and miss the target, and that no rename of their own carries over. */
  #missing(sources: readonly string[], target: string): string[] {
    const covering = patternsOver(target);
    const crudName = parseCrudName(target) ?? '';
    const carried = this.families
      .filter(({ kind }) => kind === 'PERMISSION')
      .map(({ own, foreign }) => [...own, ...foreign])
      .find((names) => names.includes(crudName));
    return sources
      .flatMap(patternsOver)
      .filter((each) => !covering.includes(each) && !carried?.includes(each));
  }
}

export interface Rules {
  readonly allow: readonly Rule[];
  readonly forbid: readonly Rule[];
}

/** The entry that says under `target` what these, of one assignable on one scope, say under `sources`. */
export function entryFor(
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
