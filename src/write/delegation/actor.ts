import { lacking, type Rights } from '../../engine/permission-set.js';
import type { Scope } from '../../engine/scope.js';
import { levelOf, narrowed, restricts, type Standing } from '../../engine/assignments.js';
import type { Principal } from '../../engine/subject.js';
import { getOrAdd, keyOf } from '../../model/collections.js';
import { RostraError, atItem, listSome, quote } from '../../model/errors.js';
import type { Workspace } from '../../runtime/operation-context.js';
import type { Gift } from './effects.js';

/** One principal of a write, and what it holds before that write. */
export class Actor {
  readonly #passed = new Map<Rights, Set<string>>();

  /** `restricted` are the scopes where it has a deny or a suspension: elsewhere, rights only grow going down. */
  constructor(
    private readonly workspace: Workspace,
    private readonly principal: Principal,
    private readonly restricted: readonly Scope[],
  ) {}

  standing(scope: Scope): Standing {
    return this.workspace.standing(this.principal, scope);
  }

  /** Bypass lifts every limit, for as long as it lasts and wherever the actor is not suspended. */
  isUnlimited(scope: Scope, until: number): boolean {
    return this.#points(scope).every((point) => {
      const { bypass, suspension } = this.#lasting(point, until);
      return bypass && !suspension;
    });
  }

  /** Refuses a gift that the actor does not hold for certain, everywhere that it reaches, for as long as it lasts. */
  requireHolds(gift: Gift): void {
    const { rights, scope, until, level } = gift;
    const passed = getOrAdd(this.#passed, rights, () => new Set());
    const key = keyOf(scope.ref, String(until), String(level));
    if (passed.has(key)) return;
    for (const point of this.#points(scope)) {
      const shortfall = shortfallOf(this.#lasting(point, until), gift);
      if (shortfall === undefined) continue;
      const standing = this.standing(point);
      const where = point.ref === scope.ref ? '' : ` on ${point.ref}`;
      const cause = shortfallOf(standing, gift)
        ? shortfall + where
        : `${shortfall}${where} for that long. Set an earlier expiry`;
      throw atItem(new RostraError('ESCALATION', `You cannot ${gift.act}: you lack ${cause}.`), gift.item);
    }
    passed.add(key);
  }

  #points(scope: Scope): Scope[] {
    return [scope, ...this.restricted.filter((each) => each.ref !== scope.ref && each.isWithin(scope.ref))];
  }

  /** Without the rights that end sooner. Restrictions count whenever they end, but for a deny that bypass outlasts. */
  #lasting(scope: Scope, until: number): Standing {
    const standing = this.standing(scope);
    const bypassEnds = Math.max(
      ...standing.roles.filter(({ role }) => role.bypass).map((held) => held.until),
    );
    return narrowed(standing, (held) =>
      restricts(held) ? 'role' in held || held.until > bypassEnds : held.until >= until,
    );
  }
}

function shortfallOf(standing: Standing, { rights, level }: Gift): string | undefined {
  if (standing.suspension) return 'an account that is not suspended';
  if (standing.bypass) return undefined;
  const lacks = lacking(standing, rights);
  if (lacks.length > 0) return rights.bypass ? 'bypass' : listSome(lacks.map(quote));
  return levelOf(standing) < level ? `a role of level ${level} or above` : undefined;
}
