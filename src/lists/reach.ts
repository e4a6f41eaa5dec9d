import { crudNameOf } from '../engine/catalogue.js';
import { Evaluation } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import { Scope } from '../engine/scope.js';
import { scopesHeldBy, type Principal } from '../engine/subject.js';
import { unique } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { permissionsMadeBy } from '../model/names.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { Layers } from '../store/queries/subtree.js';
import { findPermissionOwners } from '../store/queries/tree.js';
import type { Workspace } from '../runtime/operation-context.js';

export interface ReachQuestion {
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
  readonly layers: Layers;
  /** Whether every roleable of the type in that part is allowed. */
  readonly exact: boolean;
  /** The answer for one stored roleable in that part. */
  allows(path: readonly string[], attributes: JsonObject): boolean;
}

/**
 * The answer can change only at an anchor: a scope where the subject holds something, or that defines the
 * permission. So the engine is asked once for each anchor, and SQL finds the roleables that lie under them.
 */
export async function reachOf(workspace: Workspace, question: ReachQuestion): Promise<Reach> {
  const { principal, permission, type, within, claims, context } = question;
  const held = scopesHeldBy(workspace.subject(principal));
  const spellings = [
    permission,
    crudNameOf(permission) ?? permission,
    ...permissionsMadeBy({ name: permission, crud: true }),
  ];
  const owners = textProblem(permission, 255)
    ? []
    : await findPermissionOwners(
        workspace.sql,
        unique(spellings),
        held.length > 100 || within !== GLOBAL ? [within] : held,
      );
  await workspace.load({ scopes: [within, ...held, ...owners] });

  const evaluate = (anchor: Scope, attributes?: JsonObject): [allowed: boolean, Evaluation] => {
    const standing = workspace.standing(
      principal,
      new Scope(workspace.rulebook, `${type}:*`, anchor, null, attributes),
    );
    const evaluation = new Evaluation(standing, { claims, context }, workspace.now);
    return [decide(standing, permission, evaluation).allowed, evaluation];
  };

  const anchors = new Map<string, Anchor & { depth: number }>();
  const layers: string[][] = [];
  const scopes = unique([within, ...held, ...owners])
    .map((ref) => workspace.scope(ref))
    .filter((scope) => scope.record && scope.isWithin(within))
    .sort((a, b) => a.chain.length - b.chain.length);
  for (const scope of scopes) {
    const [allowed, evaluation] = evaluate(scope);
    const answer = evaluation.hasRead('resource') ? 'depends' : allowed ? 'yes' : 'no';
    const outer = scope.chain.find(({ ref }) => anchors.has(ref));
    let depth = (outer && anchors.get(outer.ref)?.depth) ?? 0;
    if ((depth % 2 === 1) !== (answer !== 'no')) (layers[depth++] ??= []).push(scope.ref);
    anchors.set(scope.ref, { scope, answer, depth });
  }

  return {
    anchors,
    layers,
    exact: [...anchors.values()].every(({ answer }) => answer !== 'depends'),
    allows(path, attributes) {
      const anchor = anchors.get(path.findLast((ref) => anchors.has(ref)) ?? GLOBAL);
      return anchor?.answer === 'depends' ? evaluate(anchor.scope, attributes)[0] : anchor?.answer === 'yes';
    },
  };
}
