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

/** One principal of a write, and what it holds before that write. */
export class Actor {
  readonly #passed = new Map<PermissionSet, Set<string>>();

  /** `restricted` are the scopes where it has a deny or a suspension: elsewhere, rights only grow going down. */
  constructor(
    private readonly ctx: OperationContext,
    private readonly principal: Principal,
    private readonly restricted: readonly Scope[],
  ) {}

  assignments(scope: Scope): EffectiveAssignments {
    return this.ctx.assignments(this.principal, scope);
  }

  /** Bypass lifts every limit, for as long as it lasts and wherever the actor is not suspended. */
  isUnlimited(scope: Scope, until: number): boolean {
    return this.#points(scope).every((point) => {
      const { bypass, suspension } = this.#lasting(point, until);
      return bypass && !suspension;
    });
  }

  /** Refuses a gift that the actor does not hold for certain, everywhere that it reaches, for as long as it lasts. */
  requireHolds(gain: Gain): void {
    const { permissions, scope, until, level } = gain;
    const passed = getOrAdd(this.#passed, permissions, () => new Set());
    const key = joinKey(scope.ref, String(until), String(level));
    if (passed.has(key)) return;
    for (const point of this.#points(scope)) {
      const shortfall = shortfallOf(this.#lasting(point, until), gain);
      if (shortfall === undefined) continue;
      const assignments = this.assignments(point);
      const where = point.ref === scope.ref ? '' : ` on ${point.ref}`;
      const cause = shortfallOf(assignments, gain)
        ? shortfall + where
        : `${shortfall}${where} for that long. Set an earlier expiry`;
      throw atItem(new RostraError('ESCALATION', `You cannot ${gain.act}: you lack ${cause}.`), gain.item);
    }
    passed.add(key);
  }

  #points(scope: Scope): Scope[] {
    return [scope, ...this.restricted.filter((each) => each.ref !== scope.ref && each.isWithin(scope.ref))];
  }

  /** Without the rights that end sooner. Restrictions count whenever they end, but for a deny that bypass outlasts. */
  #lasting(scope: Scope, until: number): EffectiveAssignments {
    const assignments = this.assignments(scope);
    const bypassEnds = Math.max(
      ...assignments.roles.filter(({ role }) => role.bypass).map((held) => held.until),
    );
    return filterAssignments(assignments, (held) =>
      isRestriction(held) ? 'role' in held || held.until > bypassEnds : held.until >= until,
    );
  }
}

function shortfallOf(assignments: EffectiveAssignments, { permissions, level }: Gain): string | undefined {
  if (assignments.suspension) return 'an account that is not suspended';
  if (assignments.bypass) return undefined;
  const lacks = missingPermissions(assignments, permissions);
  if (lacks.length > 0) return permissions.bypass ? 'bypass' : listSome(lacks.map(quote));
  return highestLevel(assignments) < level ? `a role of level ${level} or above` : undefined;
}
