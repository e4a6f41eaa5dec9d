import { missingPermissions, type PermissionSet } from '../../engine/permission-set.js';
import type { Scope } from '../../engine/scope.js';
import {
  highestLevel,
  filterAssignments,
  isRestriction,
  type EffectiveAssignments,
} from '../../engine/assignments.js';
import type { Principal } from '../../engine/subject.js';
import { getOrAdd, joinKey } from '../../model/collections.js';
import { RostraError, atItem, listSome, quote } from '../../model/errors.js';
import type { OperationContext } from '../../runtime/operation-context.js';
import type { Gain } from './effects.js';

/**
 * One principal of a write, with what it holds before that write. Nothing in the plan counts in its favour.
 */
export class Actor {
  /** The gains that have passed already. The items of a bulk call mostly repeat the same gain. */
  readonly #checked = new Map<PermissionSet, Set<string>>();

  /** `restrictedScopes` are all the scopes on which the principal has a deny or a suspension. */
  constructor(
    private readonly ctx: OperationContext,
    private readonly principal: Principal,
    private readonly restrictedScopes: readonly Scope[],
  ) {}

  assignments(scope: Scope): EffectiveAssignments {
    return this.ctx.assignments(this.principal, scope);
  }

  /**
   * Returns whether the actor has bypass until that time, and is not suspended on the scope or anywhere below
   * it. The delegation rule does not limit such an actor there.
   */
  isUnlimited(scope: Scope, until: number): boolean {
    return this.#listScopesToCheck(scope).every((each) => {
      const { bypass, suspension } = this.#assignmentsLastingUntil(each, until);
      return bypass && !suspension;
    });
  }

  /**
   * Throws `ESCALATION` unless the actor holds the gain's permissions and level without any condition, on the
   * gain's scope and everywhere below it, for as long as the gain lasts.
   */
  requireCanHandOut(gain: Gain): void {
    const { permissions, scope, until, level } = gain;
    const checked = getOrAdd(this.#checked, permissions, () => new Set());
    const key = joinKey(scope.ref, String(until), String(level));
    if (checked.has(key)) return;
    for (const each of this.#listScopesToCheck(scope)) {
      const missing = describeMissing(this.#assignmentsLastingUntil(each, until), gain);
      if (missing === undefined) continue;
      const assignments = this.assignments(each);
      const where = each.ref === scope.ref ? '' : ` on ${each.ref}`;
      const cause = describeMissing(assignments, gain)
        ? missing + where
        : `${missing}${where} for that long. Set an earlier expiry`;
      throw atItem(
        new RostraError('ESCALATION', `You cannot ${gain.description}: you lack ${cause}.`),
        gain.item,
      );
    }
    checked.add(key);
  }

  /**
   * Returns the scopes to check in order to cover a whole subtree. Going down the tree, rights shrink only at
   * a restriction, so the top and the restricted scopes below it are enough.
   */
  #listScopesToCheck(scope: Scope): Scope[] {
    return [
      scope,
      ...this.restrictedScopes.filter((each) => each.ref !== scope.ref && each.isWithin(scope.ref)),
    ];
  }

  /**
   * Returns the actor's assignments without those that give rights and end before `until`. A restriction
   * counts however soon it ends. The exception is a deny that ends no later than the actor's bypass, because
   * that deny never takes effect.
   */
  #assignmentsLastingUntil(scope: Scope, until: number): EffectiveAssignments {
    const assignments = this.assignments(scope);
    const bypassEnds = Math.max(
      ...assignments.roles.filter(({ role }) => role.bypass).map((held) => held.until),
    );
    return filterAssignments(assignments, (held) =>
      isRestriction(held) ? 'role' in held || held.until > bypassEnds : held.until >= until,
    );
  }
}

/** Returns the words that complete "you lack …", or undefined if these assignments cover the gain. */
function describeMissing(
  assignments: EffectiveAssignments,
  { permissions, level }: Gain,
): string | undefined {
  if (assignments.suspension) return 'an account that is not suspended';
  if (assignments.bypass) return undefined;
  const names = missingPermissions(assignments, permissions);
  if (names.length > 0) return permissions.bypass ? 'bypass' : listSome(names.map(quote));
  return highestLevel(assignments) < level ? `a role of level ${level} or above` : undefined;
}
