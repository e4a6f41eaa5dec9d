import { Scope } from '../../engine/scope.js';
import { findTenancyViolation } from '../../engine/tenancy.js';
import { assertDefined } from '../../model/collections.js';
import { RostraError, listSome, quote } from '../../model/errors.js';
import { requireWithin } from '../../model/limits.js';
import { TENANT } from '../../model/refs.js';
import { findHeld } from '../../store/queries/held-rows.js';
import { findSubtree } from '../../store/queries/tree.js';
import { isInCatalogue } from '../../runtime/look-up.js';
import type { Draft } from '../draft.js';

/** All below a roleable, as it will be once that has moved. Refuses a move that leaves behind what could not be made there. */
export async function moveBelow(draft: Draft, top: Scope): Promise<Scope[]> {
  const refs = await findSubtree(draft.sql, top.ref);
  await draft.load({ scopes: refs });
  const moved = new Map([[top.ref, top]]);
  for (const { ref, type, parent, record } of refs
    .map((each) => draft.scope(each))
    .sort((a, b) => a.chain.length - b.chain.length)) {
    if (ref === top.ref) continue;
    if (type === TENANT) draft.require('authz:tenants:write', ref);
    const above = assertDefined(moved.get(assertDefined(parent).ref));
    moved.set(
      ref,
      new Scope(draft.policy, ref, above, {
        ...assertDefined(record),
        path: [...assertDefined(above.record).path, ref],
      }),
    );
  }
  for (const { ref, chain } of moved.values()) {
    requireWithin(draft.caller.runtime.limits, 'treeDepth', chain.length - 1, `The depth of ${ref}`);
  }

  const stranded = [...(await strandedHoldings(draft, top, moved)), ...strandedRoles(draft, moved)];
  if (stranded.length > 0) {
    const message = `${top.ref} cannot move under ${top.parent?.ref}, where these could not be made: ${listSome(stranded, 10)}. Remove them first.`;
    throw new RostraError('CONFLICT', message);
  }
  moved.delete(top.ref);
  return [...moved.values()];
}

async function strandedHoldings(
  draft: Draft,
  top: Scope,
  moved: ReadonlyMap<string, Scope>,
): Promise<string[]> {
  const { policy, sql } = draft;
  const kinds = ['entries', 'grants'] as const;
  const inside = await findHeld(sql, { kinds, within: top.ref });
  // A group counts as a member of its own tenant, so what it holds elsewhere moves with it.
  const ofGroups = await findHeld(sql, {
    kinds,
    outside: top.ref,
    assignables: [...moved.keys()].filter((ref) => policy.isGroup(ref)),
  });
  const rows = [...inside.entries, ...inside.grants, ...ofGroups.entries, ...ofGroups.grants].filter((row) =>
    draft.isLive(row),
  );
  await draft.load({
    scopes: rows.flatMap(({ scope, assignable }) =>
      policy.isGroup(assignable) ? [scope, assignable] : scope,
    ),
  });
  await draft.loadPairs(rows.map(({ assignable }) => [assignable, top.ref]));
  const future = (ref: string): Scope => moved.get(ref) ?? draft.scope(ref);

  return rows.flatMap((row) => {
    const { assignable } = row;
    const [was, will] = [draft.scope(row.scope), future(row.scope)];
    const problemIn = (scopeOf: (ref: string) => Scope): boolean => {
      const group = policy.isGroup(assignable) ? scopeOf(assignable) : undefined;
      return (
        findTenancyViolation(assignable, draft.getTenants(assignable), scopeOf(row.scope), group) !==
        undefined
      );
    };
    const lost =
      'role' in row
        ? was.roleById(row.role) && !will.roleById(row.role)
        : losesMeaning(row.permission, was, will);
    const crosses = was.tenant?.ref !== will.tenant?.ref || !problemIn((ref) => draft.scope(ref));
    if (!lost && !(crosses && problemIn(future))) return [];
    const what =
      'role' in row
        ? `the role ${quote(was.roleById(row.role)?.name ?? row.role)}`
        : `the grant of ${quote(row.permission)}`;
    return draft.hasPermission('authz:roster:read', row.scope) || moved.has(row.scope)
      ? `${what} of ${assignable} on ${row.scope}`
      : `what ${assignable} holds elsewhere`;
  });
}

/** Roles that move along, and name a role or permission that stays behind. */
function strandedRoles(draft: Draft, moved: ReadonlyMap<string, Scope>): string[] {
  return [...moved.values()].flatMap((will) => {
    const was = draft.scope(will.ref);
    return [...assertDefined(will.record).roles.values()]
      .filter(
        ({ spec }) =>
          spec.includes.some((id) => was.roleById(id) && !will.roleById(id)) ||
          [...spec.allow, ...spec.forbid].some(({ permission }) => losesMeaning(permission, was, will)),
      )
      .map(({ name }) => `the role ${quote(name)} of ${will.ref}`);
  });
}

/** A name may also be a CRUD name in one place and a single permission in the other, which a deny would then miss. */
function losesMeaning(pattern: string, was: Scope, will: Scope): boolean {
  const meaning = ({ catalogue }: Scope): string =>
    String(catalogue.expand(pattern)?.map(({ name }) => name));
  return isInCatalogue(was, pattern) && (!isInCatalogue(will, pattern) || meaning(was) !== meaning(will));
}
