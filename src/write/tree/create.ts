import { randomUUID } from 'node:crypto';
import type { DefinedRole } from '../../engine/defined-role.js';
import type { Scope } from '../../engine/scope.js';
import { findTenancyViolation } from '../../engine/tenancy.js';
import { assertDefined, unique } from '../../model/collections.js';
import { RostraError, badInput, quote } from '../../model/errors.js';
import { requireWithin } from '../../model/limits.js';
import { foldName } from '../../model/names.js';
import { GLOBAL, TENANT, idOf, typeOf } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import type { TypeSpec } from '../../policy/types.js';
import type { Caller } from '../../runtime/caller.js';
import type { Items } from '../../runtime/input/items.js';
import { requireAssignableRole } from '../../runtime/look-up.js';
import { newRoleId } from '../definitions/role-specs.js';
import type { Draft } from '../draft.js';
import { write } from '../write.js';
import { claimSlug, getWritePermission, type NodeInput } from './node.js';

export interface NewNode extends NodeInput {
  readonly parent: string;
  readonly creator?: string | null | undefined;
}

/** Creates roleables or tenants, each with its type's seed roles and its creator's role. */
export function createNodes<Result>(
  caller: Caller,
  action: string,
  items: Items<NewNode>,
  toResult: (draft: Draft, scope: Scope) => Result,
): Promise<Result[]> {
  const { types } = caller.runtime.policy.spec;
  const nodes = items.with(({ ref, slug, creator }) => ({
    slug: typeOf(ref) === TENANT ? (slug ?? idOf(ref)) : null,
    effectiveCreator: caller.subject ?? creator,
  }));
  nodes.map(({ ref, creator, effectiveCreator }) => {
    const type = typeOf(ref);
    if (!types.has(type))
      throw badInput(`The policy has no type ${quote(type)}.${didYouMean(type, types.keys())}`);
    if (creator != null && creator !== effectiveCreator)
      throw new RostraError('FORBIDDEN', 'Only a trusted call may name someone else as creator.');
  });
  // A new top-level roleable starts its own realm, so it needs no exclusive lock on `global`.
  const on = unique(nodes.all.map(({ parent }) => parent)).filter((ref) => ref !== GLOBAL);
  const needed = {
    scopes: nodes.all.map(({ ref }) => ref),
    slugs: nodes.all.flatMap(({ slug }) => slug ?? []),
  };

  return write(caller, { action, on, needed }, async (draft) => {
    await draft.loadPairs(
      nodes.all.flatMap(({ ref, effectiveCreator }) =>
        effectiveCreator ? [[effectiveCreator, ref] as const] : [],
      ),
    );
    const scopes = draft.each(nodes, (node) => {
      const type = assertDefined(types.get(typeOf(node.ref)));
      // A ref names one of the host's rows. Anyone who could store any ref in their own tenant could take
      // that row.
      if (!type.selfService) draft.require(getWritePermission(node.ref), GLOBAL);
      draft.require(getWritePermission(node.ref), node.parent);
      const scope = addNode(draft, node, type);
      if (node.effectiveCreator) addCreator(draft, node.effectiveCreator, scope, type);
      return scope;
    });
    return () => scopes.map((scope) => toResult(draft, scope));
  });
}

function addNode(
  draft: Draft,
  { ref, parent: parentRef, attributes, slug, name }: NewNode,
  type: TypeSpec,
): Scope {
  const parent = draft.requireStored(parentRef);
  if (draft.scope(ref).record) throw new RostraError('CONFLICT', `${ref} is already stored.`);
  requireWithin(draft.caller.runtime.limits, 'treeDepth', parent.chain.length, `The depth of ${ref}`);
  if (slug != null) claimSlug(draft, slug, ref);
  const roles = buildSeedRoles(draft, ref, parent, type);
  const scope = draft.stage({
    ref,
    uid: randomUUID(),
    path: [...assertDefined(parent.record).path, ref],
    attributes: attributes ?? {},
    slug: slug ?? null,
    name: slug == null ? null : (name ?? idOf(ref)),
    roles: new Map(roles.map((role) => [role.id, role])),
    permissions: new Map(),
  });
  draft.plan.roleables.push({ scope, before: undefined, after: scope, item: draft.item });
  for (const after of roles) draft.plan.roles.push({ scope, before: undefined, after, derived: true });
  return scope;
}

/**
 * Builds the seed roles of a new roleable. A seed is left out if a role of its name is already visible there,
 * because that name would go on meaning the outer role.
 */
function buildSeedRoles({ policy }: Draft, ref: string, parent: Scope, type: TypeSpec): DefinedRole[] {
  if (type.seedRoles.length === 0) return [];
  const outer = new Map(parent.allRoles.map((role) => [foldName(role.name), role.id]));
  const seeds = type.seedRoles.filter(({ name }) => !outer.has(foldName(name)));
  const ids = new Map(seeds.map(({ name }) => [name, newRoleId()]));
  return seeds.map((spec) => {
    const includes = spec.includes.map((name) => ids.get(name) ?? parent.role(name)?.id ?? name);
    return policy.defineRole(assertDefined(ids.get(spec.name)), ref, { ...spec, includes });
  });
}

/** Makes the creator a member of a new tenant, and gives them the type's `creatorRole`. */
function addCreator(draft: Draft, creator: string, scope: Scope, { name, creatorRole }: TypeSpec): void {
  if (name === TENANT) draft.setMember(creator, scope, true);
  if (creatorRole === null) return;
  // A platform's service can create things in tenants of which it is not a member. It should not own them.
  if (!draft.trusted && findTenancyViolation(creator, draft.getTenants(creator), scope)) return;
  draft.assign(creator, scope, requireAssignableRole(scope, creatorRole), null, true);
}
