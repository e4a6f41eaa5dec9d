import { parseCrudName } from '../engine/catalogue.js';
import { ConditionEvaluator } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import { Scope } from '../engine/scope.js';
import { scopesWithAssignments, type Principal } from '../engine/subject.js';
import { unique } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { permissionsMadeBy } from '../model/names.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { TreeRegion } from '../store/queries/subtree.js';
import { findPermissionOwners } from '../store/queries/tree.js';
import type { OperationContext } from '../runtime/operation-context.js';

export interface ReachRequest {
  readonly principal: Principal;
  readonly permission: string;
  readonly type: string;
  readonly within: string;
  readonly claims?: object | null | undefined;
  readonly context?: object | null | undefined;
}

/** What the rule says of every roleable of the type at an anchor or below it, down to the next anchors. */
export interface Anchor {
  readonly scope: Scope;
  /** `depends` when a condition reads the roleable's attributes. */
  readonly answer: 'yes' | 'no' | 'depends';
}

/** Where in the tree a subject has a permission on roleables of one type. */
export interface Reach {
  /** Each comes after those above it. */
  readonly anchors: ReadonlyMap<string, Anchor>;
  /** The part of the tree where the answer is not a certain no. */
  readonly region: TreeRegion;
  /** Whether every roleable of the type in that part is allowed. */
  readonly exact: boolean;
  /** The answer for one stored roleable in that part. */
  allows(path: readonly string[], attributes: JsonObject): boolean;
}

/**
 * The answer can change only at an anchor: a scope where the subject holds something, or that defines the
 * permission. So the engine is asked once for each anchor, and SQL finds the roleables that lie under them.
 */
export async function findReach(ctx: OperationContext, question: ReachRequest): Promise<Reach> {
  const { principal, permission, type, within, claims, context } = question;
  const held = scopesWithAssignments(ctx.subject(principal));
  const spellings = [
    permission,
    parseCrudName(permission) ?? permission,
    ...permissionsMadeBy({ name: permission, crud: true }),
  ];
  const owners = textProblem(permission, 255)
    ? []
    : await findPermissionOwners(
        ctx.sql,
        unique(spellings),
        held.length > 100 || within !== GLOBAL ? [within] : held,
      );
  await ctx.load({ scopes: [within, ...held, ...owners] });

  const evaluate = (anchor: Scope, attributes?: JsonObject): [allowed: boolean, ConditionEvaluator] => {
    const assignments = ctx.assignments(
      principal,
      new Scope(ctx.policy, `${type}:*`, anchor, null, attributes),
    );
    const evaluator = new ConditionEvaluator(assignments, { claims, context }, ctx.now);
    return [decide(assignments, permission, evaluator).allowed, evaluator];
  };

  const anchors = new Map<string, Anchor & { depth: number }>();
  const region: string[][] = [];
  const scopes = unique([within, ...held, ...owners])
    .map((ref) => ctx.scope(ref))
    .filter((scope) => scope.record && scope.isWithin(within))
    .sort((a, b) => a.chain.length - b.chain.length);
  for (const scope of scopes) {
    const [allowed, evaluator] = evaluate(scope);
    const answer = evaluator.hasRead('resource') ? 'depends' : allowed ? 'yes' : 'no';
    const outer = scope.chain.find(({ ref }) => anchors.has(ref));
    let depth = (outer && anchors.get(outer.ref)?.depth) ?? 0;
    if ((depth % 2 === 1) !== (answer !== 'no')) (region[depth++] ??= []).push(scope.ref);
    anchors.set(scope.ref, { scope, answer, depth });
  }

  return {
    anchors,
    region,
    exact: [...anchors.values()].every(({ answer }) => answer !== 'depends'),
    allows(path, attributes) {
      const anchor = anchors.get(path.findLast((ref) => anchors.has(ref)) ?? GLOBAL);
      return anchor?.answer === 'depends' ? evaluate(anchor.scope, attributes)[0] : anchor?.answer === 'yes';
    },
  };
}
