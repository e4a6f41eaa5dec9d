import type { DefinedRole } from '../../engine/defined-role.js';
import { rightsOfPattern, rightsOfRole, type Rights } from '../../engine/permission-set.js';
import type { Scope } from '../../engine/scope.js';
import { restricts, type Thing } from '../../engine/assignments.js';
import { getOrAdd } from '../../model/collections.js';
import { quote } from '../../model/errors.js';

/** Somebody could gain these rights on a scope and below it, until a time. */
export interface Gift {
  readonly rights: Rights;
  readonly scope: Scope;
  readonly until: number;
  readonly level: number;
  /** Completes "You cannot …". */
  readonly act: string;
  readonly item: number | undefined;
}

/** Somebody, or each member of a group, loses something on a scope. */
export interface Harm {
  readonly target: string;
  readonly scope: Scope;
  /** What they lose. Undefined for a deny or a suspension, which beats whatever else they hold there and below. */
  readonly loses: Rights | undefined;
  /** The target's own entry stays: only the role that it names changes. */
  readonly indirect: boolean;
  readonly item: number | undefined;
}

/** A deny or a suspension ends, so the target has the use of what else it holds again. */
export interface Release {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  /** Undefined for a suspension. */
  readonly pattern: string | undefined;
  /** The scope is being deleted, so only what is held on `global` reaches its ref. */
  readonly deleted: boolean;
  readonly item: number | undefined;
}

export interface Happening {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  readonly item?: number | undefined;
  /** For the message, when it happens by way of something else: " by joining team:core". */
  readonly by?: string;
}

/** What a plan does to people's rights, in the three terms that the delegation rule judges. */
export class Effects {
  readonly gifts: Gift[] = [];
  readonly harms: Harm[] = [];
  readonly releases: Release[] = [];
  readonly #rights = new Map<DefinedRole | string, Rights>();

  /** `definedOn` is a scope that can see the role, where the thing takes effect on another. */
  rightsOf(thing: Thing, definedOn: Scope): Rights {
    return 'role' in thing
      ? getOrAdd(this.#rights, thing.role, () => rightsOfRole(thing.role, definedOn))
      : getOrAdd(this.#rights, thing.grant.permission, () => rightsOfPattern(thing.grant.permission));
  }

  /** The target comes to hold the thing. */
  gain(thing: Thing, { target, scope, until, item, by = '' }: Happening, definedOn = scope): void {
    const restricting = restricts(thing);
    if (restricting) this.harms.push({ target, scope, loses: undefined, indirect: false, item });
    if (restricting && !('role' in thing)) return;
    const level = 'role' in thing ? thing.role.level : 0;
    const rights = restricting ? NO_RIGHTS : this.rightsOf(thing, definedOn);
    this.gifts.push({
      rights,
      scope,
      until,
      level,
      act: `hand out ${nameOf(thing)} on ${scope.ref}${by}`,
      item,
    });
  }

  /** The target ceases to hold the thing. When it is `leaving` the tenant, a deny matters only if something else is left. */
  lose(thing: Thing, { target, scope, until, item, by = '' }: Happening, leaving = false): void {
    if (!restricts(thing)) {
      this.harms.push({ target, scope, loses: this.rightsOf(thing, scope), indirect: false, item });
    } else if ('role' in thing || leaving) {
      this.releases.push({ target, scope, until, pattern: patternOf(thing), deleted: false, item });
    } else {
      const act = `lift the deny of ${nameOf(thing)} on ${scope.ref}${by}`;
      this.gifts.push({ rights: this.rightsOf(thing, scope), scope, until, level: 0, act, item });
    }
  }
}

export const NO_RIGHTS: Rights = { bypass: false, patterns: [], has: () => false };

export function patternOf(thing: Thing): string | undefined {
  return 'role' in thing ? undefined : thing.grant.permission;
}

function nameOf(thing: Thing): string {
  return 'role' in thing ? `the role ${quote(thing.role.name)}` : quote(thing.grant.permission);
}
