import { ConditionEvaluator } from '../engine/conditions.js';
import { evaluatePermission } from '../engine/decide.js';
import { byLevel, type Scope } from '../engine/scope.js';
import type { EffectiveAssignments } from '../engine/assignments.js';
import { scopesWithAssignments, type Principal } from '../engine/subject.js';
import { unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Access, Connection } from '../model/results.js';
import type { TreeRegion } from '../store/queries/subtree.js';
import { listRoleables } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { OperationContext } from '../runtime/operation-context.js';

const LARGEST_BATCH = 2000;

/** The root scope sorts before every ref. */
const keyOf = (on: string): string => (on === GLOBAL ? '' : on);

/** A scope where the subject has no permission is left out, so this names none that `roleablesFor` would not. */
export async function accessOf(caller: Caller, input: unknown, page?: unknown): Promise<Connection<Access>> {
  const { subject, within, context, permissionsEach } = read(caller, 'accessOf', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const ctx = await OperationContext.open(caller, { scopes: [within], holders: [subject] });
  const closed = await ctx.authorizeSubtree('authz:decisions:read', within, subject);
  const principal = caller.principalFor(subject);
  const anchors = new Set([within, ...scopesWithAssignments(ctx.subject(principal))]);
  await ctx.load({ scopes: [...anchors] });
  const filter = {
    region: layersOf(ctx, principal, anchors, within),
    outside: closed.map(({ ref }) => ref),
  };
  const permissionsIn = permissionLister(anchors, context, ctx.now);

  const rows: Access[] = [];
  let total = 0;
  const visit = (scope: Scope): void => {
    const assignments = ctx.assignments(principal, scope);
    const permissions = scope.record ? permissionsIn(assignments) : [];
    if (permissions.length === 0) return;
    total++;
    if (
      rows.length > pageRequest.first ||
      (pageRequest.after && compareText(keyOf(scope.ref), pageRequest.after[0] ?? '') <= 0)
    )
      return;
    const roles = unique(assignments.roles.map(({ role }) => role)).sort(byLevel);
    rows.push({
      on: scope.ref,
      roles: roles.map(({ name }) => name),
      permissions: permissions.slice(0, permissionsEach ?? undefined),
      permissionCount: permissions.length,
    });
  };

  if (within === GLOBAL) visit(ctx.scope(GLOBAL));
  let after = pageRequest.count ? undefined : pageRequest.after;
  for (let first = pageRequest.first; pageRequest.count || rows.length <= pageRequest.first;) {
    const batch = await listRoleables(ctx.sql, filter, { first, after, count: false });
    const refs = batch.rows.map(({ ref }) => ref);
    await ctx.load({ scopes: refs });
    for (const ref of refs) visit(ctx.scope(ref));
    if (refs.length <= first) break;
    after = refs.slice(-1);
    first = Math.min((first + 1) * 8, LARGEST_BATCH);
  }
  return toConnection(
    'ref',
    pageRequest,
    { rows, total },
    ({ on }) => [keyOf(on)],
    (row) => row,
  );
}

/** The part of the tree in which the subject, unsuspended, holds something that allows anything at all. */
function layersOf(
  ctx: OperationContext,
  principal: Principal,
  anchors: ReadonlySet<string>,
  within: string,
): TreeRegion {
  const depths = new Map<string, number>();
  const region: string[][] = [];
  const scopes = [...anchors]
    .map((ref) => ctx.scope(ref))
    .filter((scope) => scope.record && scope.isWithin(within))
    .sort((a, b) => a.chain.length - b.chain.length);
  for (const scope of scopes) {
    const { suspension, roles, grants } = ctx.assignments(principal, scope);
    const open =
      !suspension &&
      (grants.some(({ grant }) => grant.effect === 'ALLOW') ||
        roles.some(({ role: { spec } }) => spec.bypass || spec.allow.length + spec.includes.length > 0));
    let depth = depths.get(scope.chain.find(({ ref }) => depths.has(ref))?.ref ?? '') ?? 0;
    if ((depth % 2 === 1) !== open) (region[depth++] ??= []).push(scope.ref);
    depths.set(scope.ref, depth);
  }
  return region;
}

/**
 * Scopes of one type under the same anchor and tenant have the same holdings and catalogue. So they share one
 * answer, unless a condition reads the roleable.
 */
function permissionLister(
  anchors: ReadonlySet<string>,
  context: object | null | undefined,
  now: number,
): (assignments: EffectiveAssignments) => string[] {
  const shared = new Map<string, string[]>();
  return (assignments) => {
    const { scope } = assignments;
    const key = [scope.type, scope.tenant?.ref, scope.chain.find(({ ref }) => anchors.has(ref))?.ref].join(
      '\t',
    );
    const known = shared.get(key);
    if (known) return known;
    const evaluator = new ConditionEvaluator(assignments, { context }, now);
    const names = scope.permissions
      .filter((each) => evaluatePermission(assignments, each, evaluator).allowed)
      .map(({ name }) => name);
    if (!evaluator.hasRead('resource')) shared.set(key, names);
    return names;
  };
}
