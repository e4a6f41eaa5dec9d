import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { WORST_CASE } from '../engine/conditions.js';
import { decide, decideWithInputs, type PermissionResult } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { scopesWithRestrictions, type Principal, type ResolvedSubject } from '../engine/subject.js';
import { assertDefined, getOrAdd, unique } from '../model/collections.js';
import { RostraError, quote } from '../model/errors.js';
import type { BuiltInPermission } from '../model/names.js';
import { GLOBAL } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { didYouMean } from '../model/suggest.js';
import { findMissing, type NeededRecords } from '../store/cache/missing.js';
import { RecordSet } from '../store/cache/record-set.js';
import type { Sql } from '../store/db/sql.js';
import { findRoleOwners, type RoleMatch } from '../store/queries/tree.js';
import type { Caller } from './caller.js';
import { principalsToAuthorize } from './principals.js';

/**
 * The records that one operation has loaded, and what its caller may do according to them. The time is read once,
 * so nothing expires in the middle of an operation. A scope or holder must be loaded before it is used.
 *
 * Several methods take `about`: the assignable that the call asks about, which needs no permission for that.
 */
export class OperationContext {
  readonly policy: CompiledPolicy;
  readonly now: number;
  readonly principals: readonly Principal[];
  readonly records: RecordSet;
  readonly #subjects = new Map<Principal | string, ResolvedSubject>();
  #hasLoaded = false;

  protected constructor(
    readonly caller: Caller,
    readonly sql: Sql,
    private readonly loadRecords: (needed: NeededRecords) => Promise<RecordSet>,
  ) {
    this.principals = caller.principals;
    this.policy = caller.runtime.policy;
    this.now = caller.runtime.now();
    this.records = new RecordSet(this.policy);
  }

  /** Loads the caller's own records, and those that are named. It throws for an anonymous caller. */
  static async open(caller: Caller, needed: NeededRecords = {}): Promise<OperationContext> {
    const ctx = new OperationContext(caller, await caller.sql(), (more) => caller.loadRecords(more));
    await ctx.load(needed);
    return ctx;
  }

  get trusted(): boolean {
    return this.principals.length === 0;
  }

  /** Loads the records that are not here yet. Those that are here already stay as they are. */
  async load(needed: NeededRecords): Promise<void> {
    const own = this.#hasLoaded ? [] : this.principals.map(({ ref }) => ref);
    const all = { ...needed, holders: [...own, ...(needed.holders ?? [])], whole: true };
    if (findMissing(this.records, all, undefined, false).count > 0) {
      // Given the loaded records as its fallback, `findMissing` copies them into ours.
      findMissing(this.records, all, await this.loadRecords(all), false);
    }
    this.#hasLoaded = true;
  }

  /**
   * Loads scopes that a list query has returned. That query ran later than the first load, so it may have found
   * scopes or roles that are newer than these records. If `isCurrent` says so, the scopes are loaded afresh.
   */
  async loadListed(refs: readonly string[], isCurrent: () => boolean): Promise<void> {
    await this.load({ scopes: refs });
    if (isCurrent()) return;
    this.caller.refresh();
    this.records.maps.scopes.clear();
    await this.load({ scopes: refs });
  }

  /** A loaded scope. If it is not stored, its `record` is null and it sits directly under `global`. */
  scope(ref: string): Scope {
    return assertDefined(this.records.scope(ref));
  }

  /** Throws `NOT_FOUND` unless the scope is stored. That tells what exists, so authorize the caller first. */
  requireStored(ref: string): Scope {
    const scope = this.scope(ref);
    if (scope.record) return scope;
    const { types } = this.policy.spec;
    const hint = scope.typeSpec
      ? ''
      : ` The policy has no type ${quote(scope.type)}.${didYouMean(scope.type, types.keys())}`;
    throw new RostraError('NOT_FOUND', `${ref} is not stored.${hint}`);
  }

  /** Finds the scopes in these subtrees that own a matching role, and returns all their roles, each with its owner. */
  async rolesBelow(within: readonly string[], match: RoleMatch): Promise<[DefinedRole, Scope][]> {
    const owners = await findRoleOwners(this.sql, within, match);
    await this.load({ scopes: owners });
    return owners.flatMap((ref) => {
      const owner = this.scope(ref);
      return [...(owner.record?.roles.values() ?? [])].map((role): [DefinedRole, Scope] => [role, owner]);
    });
  }

  /** A loaded holder with its groups. Pass a principal, and not just a ref, for a session's roles to count. */
  subject(who: Principal | string): ResolvedSubject {
    const principal = typeof who === 'string' ? { ref: who } : who;
    return getOrAdd(this.#subjects, who, () => assertDefined(this.records.subject(principal, this.now)));
  }

  assignments(who: Principal | string, scope: Scope): EffectiveAssignments {
    return collectAssignments(this.subject(who), scope);
  }

  hasPermission(permission: BuiltInPermission, ref: string, about?: string | null): boolean {
    return this.#findDenial(permission, ref, about) === undefined;
  }

  /** Throws `FORBIDDEN` or `ACCOUNT_SUSPENDED` unless each of the caller's principals has the permission. */
  require(permission: BuiltInPermission, ref: string, about?: string | null): void {
    const denial = this.#findDenial(permission, ref, about);
    if (denial) throw refusal(denial.reason, permission, ref);
  }

  /**
   * Requires a permission on a scope, and returns the subtrees below it in which the caller lacks it. A list must
   * leave those out. The permission must be held under no condition, since a condition could fail anywhere below.
   */
  async authorizeSubtree(
    permission: BuiltInPermission,
    ref: string,
    about?: string | null,
  ): Promise<Scope[]> {
    this.require(permission, ref, about);
    const principals = principalsToAuthorize(this.principals, about);
    const isExcluded = (scope: Scope): boolean =>
      principals.some(
        (principal) => !decide(this.assignments(principal, scope), permission, WORST_CASE).allowed,
      );
    if (isExcluded(this.scope(ref))) {
      throw new RostraError(
        'FORBIDDEN',
        `You need ${quote(permission)} under no condition, to reach all within ${ref}.`,
      );
    }
    return (await this.restrictedBelow(ref)).filter(isExcluded);
  }

  /** Requires a permission on a scope and on everything below it. */
  async requireThroughout(permission: BuiltInPermission, ref: string): Promise<void> {
    const [excluded] = await this.authorizeSubtree(permission, ref);
    if (excluded) throw refusal('NO_RULE', permission, excluded.ref);
  }

  /** Requires a bypass role on `global` that lasts at least until then. `to` completes the error's sentence. */
  requireBypassOnGlobal(to: string, until = this.now): void {
    for (const principal of this.principals) {
      const { suspension, roles } = this.assignments(principal, this.scope(GLOBAL));
      if (suspension) throw refusal('SUSPENDED', 'bypass', GLOBAL);
      if (!roles.some((held) => held.role.bypass && held.until >= until))
        throw new RostraError('FORBIDDEN', `You need a role with bypass on global to ${to}.`);
    }
  }

  #findDenial(
    permission: BuiltInPermission,
    ref: string,
    about?: string | null,
  ): PermissionResult | undefined {
    const scope = this.scope(ref);
    // A bulk write asks once for each of its items, and is mostly trusted.
    if (this.trusted) return undefined;
    for (const principal of principalsToAuthorize(this.principals, about)) {
      const result = decideWithInputs(this.assignments(principal, scope), permission);
      if (!result.allowed) return result;
    }
    return undefined;
  }

  /** Loads the scopes below this one on which a principal has a deny or a suspension. */
  async restrictedBelow(ref: string): Promise<Scope[]> {
    const refs = this.principals.flatMap((principal) => scopesWithRestrictions(this.subject(principal)));
    await this.load({ scopes: refs });
    return unique(refs)
      .map((each) => this.scope(each))
      .filter((scope) => scope.ref !== ref && scope.isWithin(ref));
  }
}
