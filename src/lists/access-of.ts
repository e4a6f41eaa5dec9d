import type { EffectiveAssignments } from '../engine/assignments.js';
import { ConditionEvaluator } from '../engine/conditions.js';
import { listAllowedPermissions } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { byLevel, type Scope } from '../engine/scope.js';
import { joinKey, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Access, Connection } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import { toConnection, type ParsedPage } from '../runtime/paging.js';
import { buildRegion, loadAnchors } from './region.js';
import { scanRoleables } from './roleables.js';

const MAX_BATCH = 2000;

/** `global` sorts before every ref. */
const toSortKey = (on: string): string => (on === GLOBAL ? '' : on);

/** `accessOf`. It leaves out scopes with no permission, so it names none that `roleablesFor` would not. */
export async function listAccess(
  caller: Caller,
  { subject, within, context, permissionsEach }: Parsed<'accessOf'>,
  page: ParsedPage,
): Promise<Connection<Access>> {
  const ctx = await OperationContext.open(caller, { scopes: [within], holders: [subject] });
  const excluded = await ctx.authorizeSubtree('authz:decisions:read', within, subject);
  const principal = caller.principalFor(subject);
  const anchors = await loadAnchors(ctx, principal, within);
  const region = buildRegion(anchors, (anchor) => mayAllowAnything(ctx.assignments(principal, anchor)));
  const getPermissions = memoizePermissions(anchors, context, ctx.now);

  const rows: Access[] = [];
  let total = 0;
  const visit = (scope: Scope): void => {
    const assignments = ctx.assignments(principal, scope);
    const permissions = scope.record ? getPermissions(assignments) : [];
    if (permissions.length === 0) return;
    total++;
    const isBeforePage = page.after && compareText(toSortKey(scope.ref), page.after[0] ?? '') <= 0;
    if (isBeforePage || rows.length > page.first) return;
    rows.push({
      on: scope.ref,
      roles: listHeldRoles(assignments).map(({ name }) => name),
      permissions: permissions.slice(0, permissionsEach ?? undefined),
      permissionCount: permissions.length,
    });
  };

  if (within === GLOBAL) visit(ctx.scope(GLOBAL));
  const filter = { region, outside: excluded.map(({ ref }) => ref) };
  for await (const batch of scanRoleables(ctx.sql, filter, page, { first: page.first, max: MAX_BATCH })) {
    const refs = batch.map(({ ref }) => ref);
    await ctx.load({ scopes: refs });
    for (const ref of refs) visit(ctx.scope(ref));
    if (!page.count && rows.length > page.first) break;
  }
  return toConnection(
    page,
    { rows, total },
    ({ on }) => [toSortKey(on)],
    (row) => row,
  );
}

/** The roles that `rolesOf` gives: each once, highest level first. */
export function listHeldRoles({ roles }: EffectiveAssignments): DefinedRole[] {
  return unique(roles.map(({ role }) => role)).sort(byLevel);
}

/** A quick test that may err only towards yes. It narrows the scopes that the rule is then asked about. */
function mayAllowAnything({ suspension, roles, grants }: EffectiveAssignments): boolean {
  if (suspension) return false;
  return (
    grants.some(({ grant }) => grant.effect === 'ALLOW') ||
    roles.some(({ role: { spec } }) => spec.bypass || spec.allow.length + spec.includes.length > 0)
  );
}

/**
 * Scopes of one type under the same anchor and tenant have the same assignments and the same catalogue. So they share
 * one list of permissions, unless a condition reads the roleable.
 */
function memoizePermissions(
  anchors: readonly Scope[],
  context: object | null | undefined,
  now: number,
): (assignments: EffectiveAssignments) => string[] {
  const anchorRefs = new Set(anchors.map(({ ref }) => ref));
  const memo = new Map<string, string[]>();
  return (assignments) => {
    const { scope } = assignments;
    const anchor = scope.chain.find(({ ref }) => anchorRefs.has(ref));
    const key = joinKey(scope.type, scope.tenant?.ref ?? '', anchor?.ref ?? '');
    const known = memo.get(key);
    if (known) return known;
    const evaluator = new ConditionEvaluator(assignments, { context }, now);
    const names = listAllowedPermissions(assignments, evaluator);
    // A scope that has just been moved out from under every anchor shares its answer with no other.
    if (anchor && !evaluator.hasRead('resource')) memo.set(key, names);
    return names;
  };
}
