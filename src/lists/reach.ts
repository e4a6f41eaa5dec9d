import { parseCrudName } from '../engine/catalogue.js';
import { ConditionEvaluator } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import { Scope } from '../engine/scope.js';
import { scopesWithAssignments, type Principal } from '../engine/subject.js';
import { assertDefined, unique } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { permissionsMadeBy } from '../model/names.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { OperationContext } from '../runtime/operation-context.js';
import type { TreeRegion } from '../store/queries/subtree.js';
import { findPermissionOwners } from '../store/queries/tree.js';
import { buildRegion, loadAnchors } from './region.js';

export interface ReachRequest {
  readonly principal: Principal;
  readonly permission: string;
  readonly type: string;
  readonly within: string;
  readonly claims?: object | null | undefined;
  readonly context?: object | null | undefined;
}

/** The rule's answer for the roleables under one anchor. It `depends` when a condition reads their attributes. */
export type AnchorResult = 'yes' | 'no' | 'depends';

/** Where in the tree a subject has one permission on the roleables of one type. `region.ts` explains anchors. */
export class Reach {
  readonly #results = new Map<string, AnchorResult>();

  private constructor(
    private readonly ctx: OperationContext,
    private readonly request: ReachRequest,
    private readonly anchors: readonly Scope[],
  ) {
    for (const anchor of anchors) {
      const { allowed, evaluator } = this.#decideUnder(anchor);
      this.#results.set(anchor.ref, evaluator.hasRead('resource') ? 'depends' : allowed ? 'yes' : 'no');
    }
  }

  static async load(ctx: OperationContext, request: ReachRequest): Promise<Reach> {
    const owners = await findDefiningScopes(ctx, request);
    return new Reach(ctx, request, await loadAnchors(ctx, request.principal, request.within, owners));
  }

  /** The anchors under which a condition reads the roleable, so that SQL alone cannot tell. */
  get conditionalAnchors(): Scope[] {
    return this.anchors.filter(({ ref }) => this.#results.get(ref) === 'depends');
  }

  /** The part of the tree that has one of these results. */
  region(...results: AnchorResult[]): TreeRegion {
    return buildRegion(this.anchors, ({ ref }) => results.includes(assertDefined(this.#results.get(ref))));
  }

  /** Decides for one stored roleable. */
  allows(path: readonly string[], attributes: JsonObject): boolean {
    const anchor = path.findLast((ref) => this.#results.has(ref)) ?? GLOBAL;
    const result = this.#results.get(anchor);
    return result === 'depends'
      ? this.#decideUnder(this.ctx.scope(anchor), attributes).allowed
      : result === 'yes';
  }

  /** Decides for a made-up roleable of the type, directly under the anchor. */
  #decideUnder(anchor: Scope, attributes?: JsonObject): { allowed: boolean; evaluator: ConditionEvaluator } {
    const { ctx } = this;
    const { principal, permission, type, claims, context } = this.request;
    const assignments = ctx.assignments(
      principal,
      new Scope(ctx.policy, `${type}:*`, anchor, null, attributes),
    );
    const evaluator = new ConditionEvaluator(assignments, { claims, context }, ctx.now);
    return { allowed: decide(assignments, permission, evaluator).allowed, evaluator };
  }
}

/** The scopes whose stored permissions give the name a meaning: as itself, as a CRUD name, or as one of its actions. */
async function findDefiningScopes(
  ctx: OperationContext,
  { principal, permission, within }: ReachRequest,
): Promise<string[]> {
  if (textProblem(permission, 255)) return [];
  const names = [
    permission,
    parseCrudName(permission) ?? permission,
    ...permissionsMadeBy({ name: permission, crud: true }),
  ];
  // Many tenants may define the same name. Only those where the subject holds something can matter.
  const held = scopesWithAssignments(ctx.subject(principal));
  return findPermissionOwners(
    ctx.sql,
    unique(names),
    held.length > 100 || within !== GLOBAL ? [within] : held,
  );
}
