import { Evaluation } from '../engine/conditions.js';
import { weigh } from '../engine/decide.js';
import { byLevel, type Scope } from '../engine/scope.js';
import type { Standing } from '../engine/assignments.js';
import { scopesHeldBy, type Principal } from '../engine/subject.js';
import { unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Access, Connection } from '../model/results.js';
import type { Layers } from '../store/queries/subtree.js';
import { listRoleables } from '../store/queries/tree.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { connectionOf, sliceOf } from '../runtime/paging.js';
import { Workspace } from '../runtime/operation-context.js';

const LARGEST_BATCH = 2000;

/** The root scope sorts before every ref. */
const keyOf = (on: string): string => (on === GLOBAL ? '' : on);

/** A scope where the subject has no permission is left out, so this names none that `roleablesFor` would not. */
export async function accessOf(caller: Caller, input: unknown, page?: unknown): Promise<Connection<Access>> {
  const { subject, within, context, permissionsEach } = read(caller, 'accessOf', input);
  const slice = sliceOf(caller, 'ref', page);
  const workspace = await Workspace.open(caller, { scopes: [within], holders: [subject] });
  const closed = await workspace.closedBelow('authz:decisions:read', within, subject);
  const principal = caller.principalFor(subject);
  const anchors = new Set([within, ...scopesHeldBy(workspace.subject(principal))]);
  await workspace.load({ scopes: [...anchors] });
  const filter = {
    layers: layersOf(workspace, principal, anchors, within),
    outside: closed.map(({ ref }) => ref),
  };
  const permissionsIn = permissionLister(anchors, context, workspace.now);

  const rows: Access[] = [];
  let total = 0;
  const visit = (scope: Scope): void => {
    const standing = workspace.standing(principal, scope);
    const permissions = scope.record ? permissionsIn(standing) : [];
    if (permissions.length === 0) return;
    total++;
    if (
      rows.length > slice.first ||
      (slice.after && compareText(keyOf(scope.ref), slice.after[0] ?? '') <= 0)
    )
      return;
    const roles = unique(standing.roles.map(({ role }) => role)).sort(byLevel);
    rows.push({
      on: scope.ref,
      roles: roles.map(({ name }) => name),
      permissions: permissions.slice(0, permissionsEach ?? undefined),
      permissionCount: permissions.length,
    });
  };

  if (within === GLOBAL) visit(workspace.scope(GLOBAL));
  let after = slice.count ? undefined : slice.after;
  for (let first = slice.first; slice.count || rows.length <= slice.first;) {
    const batch = await listRoleables(workspace.sql, filter, { first, after, count: false });
    const refs = batch.rows.map(({ ref }) => ref);
    await workspace.load({ scopes: refs });
    for (const ref of refs) visit(workspace.scope(ref));
    if (refs.length <= first) break;
    after = refs.slice(-1);
    first = Math.min((first + 1) * 8, LARGEST_BATCH);
  }
  return connectionOf(
    'ref',
    slice,
    { rows, total },
    ({ on }) => [keyOf(on)],
    (row) => row,
  );
}

/** The part of the tree in which the subject, unsuspended, holds something that allows anything at all. */
function layersOf(
  workspace: Workspace,
  principal: Principal,
  anchors: ReadonlySet<string>,
  within: string,
): Layers {
  const depths = new Map<string, number>();
  const layers: string[][] = [];
  const scopes = [...anchors]
    .map((ref) => workspace.scope(ref))
    .filter((scope) => scope.record && scope.isWithin(within))
    .sort((a, b) => a.chain.length - b.chain.length);
  for (const scope of scopes) {
    const { suspension, roles, grants } = workspace.standing(principal, scope);
    const open =
      !suspension &&
      (grants.some(({ grant }) => grant.effect === 'ALLOW') ||
        roles.some(({ role: { spec } }) => spec.bypass || spec.allow.length + spec.includes.length > 0));
    let depth = depths.get(scope.chain.find(({ ref }) => depths.has(ref))?.ref ?? '') ?? 0;
    if ((depth % 2 === 1) !== open) (layers[depth++] ??= []).push(scope.ref);
    depths.set(scope.ref, depth);
  }
  return layers;
}

/**
 * Scopes of one type under the same anchor and tenant have the same holdings and catalogue. So they share one
 * answer, unless a condition reads the roleable.
 */
function permissionLister(
  anchors: ReadonlySet<string>,
  context: object | null | undefined,
  now: number,
): (standing: Standing) => string[] {
  const shared = new Map<string, string[]>();
  return (standing) => {
    const { scope } = standing;
    const key = [scope.type, scope.tenant?.ref, scope.chain.find(({ ref }) => anchors.has(ref))?.ref].join(
      '\t',
    );
    const known = shared.get(key);
    if (known) return known;
    const evaluation = new Evaluation(standing, { context }, now);
    const names = scope.permissions
      .filter((each) => weigh(standing, each, evaluation).allowed)
      .map(({ name }) => name);
    if (!evaluation.hasRead('resource')) shared.set(key, names);
    return names;
  };
}
