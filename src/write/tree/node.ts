import { RostraError, quote } from '../../model/errors.js';
import type { JsonObject } from '../../model/json.js';
import type { BuiltInPermission } from '../../model/names.js';
import { TENANT, typeOf } from '../../model/refs.js';
import type { Draft } from '../draft.js';

/** A roleable or a tenant, as the operations of either give it. */
export interface NodeInput {
  readonly ref: string;
  readonly parent?: string | null | undefined;
  readonly attributes?: JsonObject | null | undefined;
  readonly slug?: string | null | undefined;
  readonly name?: string | null | undefined;
}

/** It goes by the ref's type, so a tenant cannot be changed as a mere roleable. */
export function permissionFor(ref: string): BuiltInPermission {
  return typeOf(ref) === TENANT ? 'authz:tenants:write' : 'authz:roleables:write';
}

/** The slug must have been loaded. */
export function claimSlug(draft: Draft, slug: string, ref: string): void {
  const { slugs } = draft.records.maps;
  if ((slugs.get(slug)?.record ?? ref) !== ref)
    throw new RostraError('CONFLICT', `The slug ${quote(slug)} is taken.`);
  slugs.set(slug, { record: ref });
}
