import type { DefinedRole } from '../../engine/defined-role.js';
import {
  permissionsMatching,
  permissionsAllowedBy,
  type PermissionSet,
} from '../../engine/permission-set.js';
import type { Scope } from '../../engine/scope.js';
import { isRestriction, type RoleOrGrant } from '../../engine/assignments.js';
import { getOrAdd } from '../../model/collections.js';
import { quote } from '../../model/errors.js';

/** Somebody could gain these permissions and this level, on a scope and below it, until a time. */
export interface Gain {
  readonly permissions: PermissionSet;
  readonly scope: Scope;
  readonly until: number;
  readonly level: number;
  /** The words that complete "You cannot …" in the error message. */
  readonly description: string;
  readonly item: number | undefined;
}

/** The target loses something on a scope. If the target is a group, so does each of its members. */
export interface Loss {
  readonly target: string;
  readonly scope: Scope;
  /**
   * It is undefined for a new deny or suspension, which overrides whatever they hold on the scope and below.
   */
  readonly lostPermissions: PermissionSet | undefined;
  /** True if the target keeps its entry, and loses only because the role's definition changes. */
  readonly indirect: boolean;
  readonly item: number | undefined;
}

/** A deny or a suspension ends, so the target can again use whatever else it holds. */
export interface LiftedRestriction {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  /** What the deny covered. It is undefined for a suspension, which covers everything. */
  readonly pattern: string | undefined;
  /** True if the scope is being deleted. Afterwards, only what is held on `global` applies to its ref. */
  readonly deleted: boolean;
  readonly item: number | undefined;
}

/** Who gains or loses an assignment, where, and until when. */
export interface EffectDetails {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  readonly item?: number | undefined;
  /** Added to the error message if the effect is indirect, as in " by adding user:bob to team:core". */
  readonly cause?: string;
}

/** Collects how a plan changes people's rights. `refuseEscalation` explains the three kinds of effect. */
export class Effects {
  readonly gains: Gain[] = [];
  readonly losses: Loss[] = [];
  readonly liftedRestrictions: LiftedRestriction[] = [];
  readonly #permissions = new Map<DefinedRole | string, PermissionSet>();

  /**
   * Returns the permissions that a role or grant covers. `definedOn` is a scope from which the role and its
   * includes are visible. Equal inputs give the same object, by which `Actor` recognizes a repeated gain.
   */
  permissionsGivenBy(roleOrGrant: RoleOrGrant, definedOn: Scope): PermissionSet {
    return 'role' in roleOrGrant
      ? getOrAdd(this.#permissions, roleOrGrant.role, () => permissionsAllowedBy(roleOrGrant.role, definedOn))
      : getOrAdd(this.#permissions, roleOrGrant.grant.permission, () =>
          permissionsMatching(roleOrGrant.grant.permission),
        );
  }

  /**
   * Records that the target receives a role or grant. Receiving a restriction is a loss. A suspending role
   * also counts as a gain without permissions, so that the actor must have its level.
   */
  addGain(
    roleOrGrant: RoleOrGrant,
    { target, scope, until, item, cause = '' }: EffectDetails,
    definedOn = scope,
  ): void {
    const restricting = isRestriction(roleOrGrant);
    if (restricting) this.losses.push({ target, scope, lostPermissions: undefined, indirect: false, item });
    if (restricting && !('role' in roleOrGrant)) return;
    const level = 'role' in roleOrGrant ? roleOrGrant.role.level : 0;
    const permissions = restricting ? NO_PERMISSIONS : this.permissionsGivenBy(roleOrGrant, definedOn);
    this.gains.push({
      permissions,
      scope,
      until,
      level,
      description: `hand out ${describeRoleOrGrant(roleOrGrant)} on ${scope.ref}${cause}`,
      item,
    });
  }

  /**
   * Records that the target no longer has a role or grant. Losing a restriction gives rights back:
   * - Ending a suspension is a `LiftedRestriction`.
   * - Ending a deny is a gain of all that it denied. But if the target is leaving a tenant, it is a
   *   `LiftedRestriction`, so that it matters only if the target keeps something that the deny was blocking.
   */
  addLoss(
    roleOrGrant: RoleOrGrant,
    { target, scope, until, item, cause = '' }: EffectDetails,
    isLeavingTenant = false,
  ): void {
    if (!isRestriction(roleOrGrant)) {
      this.losses.push({
        target,
        scope,
        lostPermissions: this.permissionsGivenBy(roleOrGrant, scope),
        indirect: false,
        item,
      });
    } else if ('role' in roleOrGrant || isLeavingTenant) {
      this.liftedRestrictions.push({
        target,
        scope,
        until,
        pattern: getGrantPattern(roleOrGrant),
        deleted: false,
        item,
      });
    } else {
      const description = `lift the deny of ${describeRoleOrGrant(roleOrGrant)} on ${scope.ref}${cause}`;
      this.gains.push({
        permissions: this.permissionsGivenBy(roleOrGrant, scope),
        scope,
        until,
        level: 0,
        description,
        item,
      });
    }
  }
}

export const NO_PERMISSIONS: PermissionSet = { bypass: false, patterns: [], has: () => false };

/** Returns a grant's permission, CRUD name, alias or wildcard, and undefined for a role. */
export function getGrantPattern(roleOrGrant: RoleOrGrant): string | undefined {
  return 'role' in roleOrGrant ? undefined : roleOrGrant.grant.permission;
}

function describeRoleOrGrant(roleOrGrant: RoleOrGrant): string {
  return 'role' in roleOrGrant
    ? `the role ${quote(roleOrGrant.role.name)}`
    : quote(roleOrGrant.grant.permission);
}
