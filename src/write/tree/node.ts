import { RostraError, quote } from '../../model/errors.js';
import type { JsonObject } from '../../model/json.js';
import type { BuiltInPermission } from '../../model/names.js';
import { TENANT, typeOf } from '../../model/refs.js';
import type { Draft } from '../draft.js';

/** The input for a node of the tree. The operations on tenants and on other roleables share it. */
export interface NodeInput {
  readonly ref: string;
  readonly parent?: string | null | undefined;
  readonly attributes?: JsonObject | null | undefined;
  readonly slug?: string | null | undefined;
  readonly name?: string | null | undefined;
}

/**
 * Returns the permission needed to change a node. It depends on the ref's type and not on the operation, so
 * that `updateRoleable` is no way around `authz:tenants:write`.
 */
export function getWritePermission(ref: string): BuiltInPermission {
  return typeOf(ref) === TENANT ? 'authz:tenants:write' : 'authz:roleables:write';
}

/** Reserves a slug for `ref` within the draft, or throws `CONFLICT`. The slug must have been loaded. */
export function claimSlug(draft: Draft, slug: string, ref: string): void {
  const { slugs } = draft.records.maps;
  if ((slugs.get(slug)?.record ?? ref) !== ref)
    throw new RostraError('CONFLICT', `The slug ${quote(slug)} is taken.`);
  slugs.set(slug, { record: ref });
}
