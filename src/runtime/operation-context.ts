import { AT_WORST, Evaluation } from '../engine/conditions.js';
import { decide, type Ruling } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import type { Rulebook } from '../engine/compiled-policy.js';
import type { Scope } from '../engine/scope.js';
import { standingOf, type Standing } from '../engine/assignments.js';
import { scopesRestricting, type Principal, type Subject } from '../engine/subject.js';
import { getOrAdd, present } from '../model/collections.js';
import { RostraError, quote } from '../model/errors.js';
import type { BuiltInPermission } from '../model/names.js';
import { GLOBAL } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { didYouMean } from '../model/suggest.js';
import { Facts } from '../store/cache/record-set.js';
import { missingFrom, type Wants } from '../store/cache/missing.js';
import { findRoleOwners, type RoleMatch } from '../store/queries/tree.js';
import type { Sql } from '../store/db/sql.js';
import type { Caller } from './caller.js';

/** The records that one operation has loaded, as of one instant, and what its caller may do by them. */
export class Workspace {
  readonly rulebook: Rulebook;
  readonly now: number;
  readonly principals: readonly Principal[];
  readonly facts: Facts;
  readonly #subjects = new Map<Principal | string, Subject>();
  #loaded = false;

  protected constructor(
    readonly caller: Caller,
    readonly sql: Sql,
    private readonly gather: (wants: Wants) => Promise<Facts>,
  ) {
    this.principals = caller.principals;
    this.rulebook = caller.runtime.rulebook;
    this.now = caller.runtime.now();
    this.facts = new Facts(this.rulebook);
  }

  static async open(caller: Caller, wants: Wants = {}): Promise<Workspace> {
    const workspace = new Workspace(caller, await caller.sql(), (more) => caller.gather(more));
    await workspace.load(wants);
    return workspace;
  }

  get trusted(): boolean {
    return this.principals.length === 0;
  }

  /** Adds what is not here yet, and the caller's own records. What is here already stays as it is. */
  async load(wants: Wants): Promise<void> {
    const own = this.#loaded ? [] : this.principals.map(({ ref }) => ref);
    const all = { ...wants, holders: [...own, ...(wants.holders ?? [])], whole: true };
    if (missingFrom(this.facts, all, undefined, false).count > 0) {
      missingFrom(this.facts, all, await this.gather(all), false);
    }
    this.#loaded = true;
  }

  /** For scopes that a later statement has found: what was loaded may be from before they, or their roles, were made. */
  async loadFound(refs: readonly string[], isCurrent: () => boolean): Promise<void> {
    await this.load({ scopes: refs });
    if (isCurrent()) return;
    this.caller.refresh();
    this.facts.shelves.scopes.clear();
    await this.load({ scopes: refs });
  }

  scope(ref: string): Scope {
    return present(this.facts.scope(ref));
  }

  /** Call it only once the caller has been admitted, since its error says what exists. */
  stored(ref: string): Scope {
    const scope = this.scope(ref);
    if (scope.record) return scope;
    const { types } = this.rulebook.policy;
    const hint = scope.typeSpec
      ? ''
      : ` The policy has no type ${quote(scope.type)}.${didYouMean(scope.type, types.keys())}`;
    throw new RostraError('NOT_FOUND', `${ref} is not stored.${hint}`);
  }

  /** Every role of each scope, in these subtrees, that owns one that matches; each with its owner. */
  async rolesBelow(within: readonly string[], match: RoleMatch): Promise<[DefinedRole, Scope][]> {
    const owners = await findRoleOwners(this.sql, within, match);
    await this.load({ scopes: owners });
    return owners.flatMap((ref) => {
      const owner = this.scope(ref);
      return [...(owner.record?.roles.values() ?? [])].map((role): [DefinedRole, Scope] => [role, owner]);
    });
  }

  subject(who: Principal | string): Subject {
    const principal = typeof who === 'string' ? { ref: who } : who;
    return getOrAdd(this.#subjects, who, () => present(this.facts.subject(principal, this.now)));
  }

  standing(who: Principal | string, scope: Scope): Standing {
    return standingOf(this.subject(who), scope);
  }

  /** The first no among the caller's principals. The one that a question is `about` needs no permission. */
  refusing(permission: BuiltInPermission, scope: Scope, about?: string | null): Ruling | undefined {
    // The key comes first: where it may not look, it must not learn that its subject is suspended.
    for (const principal of this.principals.toReversed()) {
      if (principal.ref === about) continue;
      const standing = this.standing(principal, scope);
      const ruling = decide(standing, permission, new Evaluation(standing, {}, this.now));
      if (!ruling.allowed) return ruling;
    }
    return undefined;
  }

  may(permission: BuiltInPermission, ref: string, about?: string | null): boolean {
    return this.refusing(permission, this.scope(ref), about) === undefined;
  }

  require(permission: BuiltInPermission, ref: string, about?: string | null): void {
    const ruling = this.refusing(permission, this.scope(ref), about);
    if (ruling) throw refusal(ruling.reason, permission, ref);
  }

  /** The scopes below this one at which a principal has a deny or a suspension. */
  async restrictedBelow(ref: string): Promise<Scope[]> {
    const refs = this.principals.flatMap((principal) => scopesRestricting(this.subject(principal)));
    await this.load({ scopes: refs });
    return [...new Set(refs)]
      .map((each) => this.scope(each))
      .filter((scope) => scope.ref !== ref && scope.isWithin(ref));
  }

  /**
   * Requires a permission on a scope, and gives the subtrees in which the caller lacks it. A condition might
   * fail anywhere below, so what is held under one counts for the scope itself alone.
   */
  async closedBelow(permission: BuiltInPermission, ref: string, about?: string | null): Promise<Scope[]> {
    this.require(permission, ref, about);
    const isClosed = (scope: Scope): boolean =>
      this.principals.some(
        (principal) =>
          principal.ref !== about && !decide(this.standing(principal, scope), permission, AT_WORST).allowed,
      );
    if (isClosed(this.scope(ref))) {
      throw new RostraError(
        'FORBIDDEN',
        `You need ${quote(permission)} under no condition, to reach all within ${ref}.`,
      );
    }
    return (await this.restrictedBelow(ref)).filter(isClosed);
  }

  /** Requires a permission on a scope and on everything below it. */
  async requireThroughout(permission: BuiltInPermission, ref: string): Promise<void> {
    const [closed] = await this.closedBelow(permission, ref);
    if (closed) throw refusal('NO_RULE', permission, closed.ref);
  }

  requireBypassOnGlobal(to: string, until = this.now): void {
    for (const principal of this.principals) {
      const { suspension, roles } = this.standing(principal, this.scope(GLOBAL));
      if (suspension) throw refusal('SUSPENDED', 'bypass', GLOBAL);
      if (!roles.some((held) => held.role.bypass && held.until >= until))
        throw new RostraError('FORBIDDEN', `You need a role with bypass on global to ${to}.`);
    }
  }
}
