import type { KnownPermission } from '../engine/catalogue.js';
import type { DefinedRole } from '../engine/defined-role.js';
import type { Scope } from '../engine/scope.js';
import { getOrAdd, assertDefined } from '../model/collections.js';
import type { JsonObject } from '../model/json.js';
import { GLOBAL } from '../model/refs.js';
import type {
  Assignable,
  Grant,
  Permission,
  Role,
  Roleable,
  RosterEntry,
  Rule,
  Tenant,
} from '../model/results.js';
import type { EntryRow, GrantRow } from '../store/tables/entities.js';
import { isVisible } from './visibility.js';
import type { OperationContext } from './operation-context.js';

/**
 * Builds the results that a caller gets, and hides the attributes that they may not see. Results are copies, so
 * changing one cannot change the cache.
 */
export class Presenter {
  readonly #roles = new Map<DefinedRole, Role>();
  readonly #roleables = new Map<Scope, Roleable>();
  #seesAllAttributes: boolean | undefined;

  constructor(private readonly ctx: OperationContext) {}

  tenant(scope: Scope): Tenant {
    const { slug, name } = assertDefined(scope.record);
    const above = scope.parent?.tenant;
    return { ref: scope.ref, slug: slug ?? '', name: name ?? '', parent: above ? this.tenant(above) : null };
  }

  /** `justWritten` shows the attributes without a check, for the result of a write to that roleable. */
  roleable(scope: Scope, justWritten = false): Roleable {
    return getOrAdd(this.#roleables, scope, () => ({
      ref: scope.ref,
      type: scope.type,
      isGroup: scope.policy.isGroup(scope.ref),
      parent: scope.parent?.parent ? this.roleable(scope.parent) : null,
      tenant: scope.tenant && this.tenant(scope.tenant),
      attributes: justWritten || isVisible(this.ctx, scope) ? copy(scope.attributes) : {},
    }));
  }

  assignable(ref: string, attributes: JsonObject | null | undefined): Assignable {
    const { ctx } = this;
    this.#seesAllAttributes ??= ctx.hasPermission('authz:roster:read', GLOBAL);
    const visible =
      this.#seesAllAttributes ||
      (ctx.caller.subject === ref && ctx.hasPermission('authz:roster:read', GLOBAL, ref));
    return { ref, attributes: visible ? copy(attributes) : null };
  }

  /** `scope` is the role's owner, or any scope below it. */
  role(role: DefinedRole, scope: Scope): Role {
    return getOrAdd(this.#roles, role, () => describeRole(role, scope));
  }

  entry(
    row: EntryRow,
    role: DefinedRole,
    scope: Scope,
    attributes: JsonObject | null | undefined,
  ): RosterEntry {
    const until = row.expiresAt ? ` until ${row.expiresAt.toISOString()}` : '';
    return {
      assignable: this.assignable(row.assignable, attributes),
      role: this.role(role, scope),
      on: row.scope,
      expiresAt: row.expiresAt,
      createdAt: row.createdAt,
      updatedAt: row.updatedAt,
      createdBy: row.createdBy,
      description: `${row.assignable} is ${role.name} on ${row.scope}${until}.`,
    };
  }

  grant(row: GrantRow, attributes: JsonObject | null | undefined): Grant {
    const { permission, effect, expiresAt } = row;
    return {
      assignable: this.assignable(row.assignable, attributes),
      permission,
      on: row.scope,
      effect,
      when: row.condition,
      expiresAt,
    };
  }
}

export function describeRole(role: DefinedRole, scope: Scope): Role {
  const { spec } = role;
  // A rule or an included role under an old name is a copy for the policy's earlier version, and is not shown.
  const { renamedPermissions, renamedRoles } = scope.policy.spec;
  const rules = (list: readonly Rule[]): Rule[] =>
    list
      .filter(({ permission }) => !renamedPermissions.has(permission))
      .map(({ permission, when }) => ({ permission, when }));
  return {
    name: spec.name,
    key: role.key,
    title: spec.title,
    description: spec.description,
    level: spec.level,
    owner: role.owner,
    attributes: copy(spec.attributes),
    types: spec.types && [...spec.types],
    includes: spec.includes.filter((id) => !renamedRoles.has(id)).map((id) => scope.roleById(id)?.name ?? id),
    allow: rules(spec.allow),
    forbid: rules(spec.forbid),
    bypass: spec.bypass,
    suspends: spec.suspends,
    minHolders: spec.minHolders,
    readOnly: role.fromPolicy,
  };
}

export function describePermission({ name, spec, owner, stored }: KnownPermission): Permission {
  const { title, description } = spec;
  return { name, title, description, owner, crudName: spec.crud ? spec.name : null, readOnly: !stored };
}

function copy(attributes: JsonObject | null | undefined): JsonObject {
  return attributes && Object.keys(attributes).length > 0 ? structuredClone(attributes) : {};
}
