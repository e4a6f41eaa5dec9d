import { WORST_CASE, ConditionEvaluator } from '../engine/conditions.js';
import { decide, type PermissionResult } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import type { Scope } from '../engine/scope.js';
import { collectAssignments, type EffectiveAssignments } from '../engine/assignments.js';
import { scopesWithRestrictions, type Principal, type ResolvedSubject } from '../engine/subject.js';
import { getOrAdd, assertDefined } from '../model/collections.js';
import { RostraError, quote } from '../model/errors.js';
import type { BuiltInPermission } from '../model/names.js';
import { GLOBAL } from '../model/refs.js';
import { refusal } from '../model/refusal.js';
import { didYouMean } from '../model/suggest.js';
import { RecordSet } from '../store/cache/record-set.js';
import { findMissing, type NeededRecords } from '../store/cache/missing.js';
import { findRoleOwners, type RoleMatch } from '../store/queries/tree.js';
import type { Sql } from '../store/db/sql.js';
import type { Caller } from './caller.js';

/** The records that one operation has loaded, as of one instant, and what its caller may do by them. */
export class OperationContext {
  readonly policy: CompiledPolicy;
  readonly now: number;
  readonly principals: readonly Principal[];
  readonly records: RecordSet;
  readonly #subjects = new Map<Principal | string, ResolvedSubject>();
  #loaded = false;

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

  static async open(caller: Caller, needed: NeededRecords = {}): Promise<OperationContext> {
    const ctx = new OperationContext(caller, await caller.sql(), (more) => caller.loadRecords(more));
    await ctx.load(needed);
    return ctx;
  }

  get trusted(): boolean {
    return this.principals.length === 0;
  }

  /** Adds what is not here yet, and the caller's own records. What is here already stays as it is. */
  async load(needed: NeededRecords): Promise<void> {
    const own = this.#loaded ? [] : this.principals.map(({ ref }) => ref);
    const all = { ...needed, holders: [...own, ...(needed.holders ?? [])], whole: true };
    if (findMissing(this.records, all, undefined, false).count > 0) {
      findMissing(this.records, all, await this.loadRecords(all), false);
    }
    this.#loaded = true;
  }

  /** For scopes that a later statement has found: what was loaded may be from before they, or their roles, were made. */
  async loadFound(refs: readonly string[], isCurrent: () => boolean): Promise<void> {
    await this.load({ scopes: refs });
    if (isCurrent()) return;
    this.caller.refresh();
    this.records.maps.scopes.clear();
    await this.load({ scopes: refs });
  }

  scope(ref: string): Scope {
    return assertDefined(this.records.scope(ref));
  }

  /** Call it only once the caller has been admitted, since its error says what exists. */
  requireStored(ref: string): Scope {
    const scope = this.scope(ref);
    if (scope.record) return scope;
    const { types } = this.policy.spec;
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

  subject(who: Principal | string): ResolvedSubject {
    const principal = typeof who === 'string' ? { ref: who } : who;
    return getOrAdd(this.#subjects, who, () => assertDefined(this.records.subject(principal, this.now)));
  }

  assignments(who: Principal | string, scope: Scope): EffectiveAssignments {
    return collectAssignments(this.subject(who), scope);
  }

  /** The first no among the caller's principals. The one that a question is `about` needs no permission. */
  findDenial(
    permission: BuiltInPermission,
    scope: Scope,
    about?: string | null,
  ): PermissionResult | undefined {
    // The key comes first: where it may not look, it must not learn that its subject is suspended.
    for (const principal of this.principals.toReversed()) {
      if (principal.ref === about) continue;
      const assignments = this.assignments(principal, scope);
      const result = decide(assignments, permission, new ConditionEvaluator(assignments, {}, this.now));
      if (!result.allowed) return result;
    }
    return undefined;
  }

  hasPermission(permission: BuiltInPermission, ref: string, about?: string | null): boolean {
    return this.findDenial(permission, this.scope(ref), about) === undefined;
  }

  require(permission: BuiltInPermission, ref: string, about?: string | null): void {
    const result = this.findDenial(permission, this.scope(ref), about);
    if (result) throw refusal(result.reason, permission, ref);
  }

  /** The scopes below this one at which a principal has a deny or a suspension. */
  async restrictedBelow(ref: string): Promise<Scope[]> {
    const refs = this.principals.flatMap((principal) => scopesWithRestrictions(this.subject(principal)));
    await this.load({ scopes: refs });
    return [...new Set(refs)]
      .map((each) => this.scope(each))
      .filter((scope) => scope.ref !== ref && scope.isWithin(ref));
  }

  /**
   * Requires a permission on a scope, and gives the subtrees in which the caller lacks it. A condition might
   * fail anywhere below, so what is held under one counts for the scope itself alone.
   */
  async authorizeSubtree(
    permission: BuiltInPermission,
    ref: string,
    about?: string | null,
  ): Promise<Scope[]> {
    this.require(permission, ref, about);
    const isClosed = (scope: Scope): boolean =>
      this.principals.some(
        (principal) =>
          principal.ref !== about &&
          !decide(this.assignments(principal, scope), permission, WORST_CASE).allowed,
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
    const [closed] = await this.authorizeSubtree(permission, ref);
    if (closed) throw refusal('NO_RULE', permission, closed.ref);
  }

  requireBypassOnGlobal(to: string, until = this.now): void {
    for (const principal of this.principals) {
      const { suspension, roles } = this.assignments(principal, this.scope(GLOBAL));
      if (suspension) throw refusal('SUSPENDED', 'bypass', GLOBAL);
      if (!roles.some((held) => held.role.bypass && held.until >= until))
        throw new RostraError('FORBIDDEN', `You need a role with bypass on global to ${to}.`);
    }
  }
}
