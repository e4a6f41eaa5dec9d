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

/** Somebody could gain these rights on a scope and below it, until a time. */
export interface Gain {
  readonly permissions: PermissionSet;
  readonly scope: Scope;
  readonly until: number;
  readonly level: number;
  /** Completes "You cannot …". */
  readonly act: string;
  readonly item: number | undefined;
}

/** Somebody, or each member of a group, loses something on a scope. */
export interface Loss {
  readonly target: string;
  readonly scope: Scope;
  /** What they lose. Undefined for a deny or a suspension, which beats whatever else they hold there and below. */
  readonly loses: PermissionSet | undefined;
  /** The target's own entry stays: only the role that it names changes. */
  readonly indirect: boolean;
  readonly item: number | undefined;
}

/** A deny or a suspension ends, so the target has the use of what else it holds again. */
export interface LiftedRestriction {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  /** Undefined for a suspension. */
  readonly pattern: string | undefined;
  /** The scope is being deleted, so only what is held on `global` reaches its ref. */
  readonly deleted: boolean;
  readonly item: number | undefined;
}

export interface Happening {
  readonly target: string;
  readonly scope: Scope;
  readonly until: number;
  readonly item?: number | undefined;
  /** For the message, when it happens by way of something else: " by joining team:core". */
  readonly by?: string;
}

/** What a plan does to people's rights, in the three terms that the delegation rule judges. */
export class Effects {
  readonly gains: Gain[] = [];
  readonly losses: Loss[] = [];
  readonly liftedRestrictions: LiftedRestriction[] = [];
  readonly #permissions = new Map<DefinedRole | string, PermissionSet>();

  /** `definedOn` is a scope that can see the role, where the thing takes effect on another. */
  permissionsGivenBy(roleOrGrant: RoleOrGrant, definedOn: Scope): PermissionSet {
    return 'role' in roleOrGrant
      ? getOrAdd(this.#permissions, roleOrGrant.role, () => permissionsAllowedBy(roleOrGrant.role, definedOn))
      : getOrAdd(this.#permissions, roleOrGrant.grant.permission, () =>
          permissionsMatching(roleOrGrant.grant.permission),
        );
  }

  /** The target comes to hold the thing. */
  addGain(
    roleOrGrant: RoleOrGrant,
    { target, scope, until, item, by = '' }: Happening,
    definedOn = scope,
  ): void {
    const restricting = isRestriction(roleOrGrant);
    if (restricting) this.losses.push({ target, scope, loses: undefined, indirect: false, item });
    if (restricting && !('role' in roleOrGrant)) return;
    const level = 'role' in roleOrGrant ? roleOrGrant.role.level : 0;
    const permissions = restricting ? NO_PERMISSIONS : this.permissionsGivenBy(roleOrGrant, definedOn);
    this.gains.push({
      permissions,
      scope,
      until,
      level,
      act: `hand out ${nameOf(roleOrGrant)} on ${scope.ref}${by}`,
      item,
    });
  }

  /** The target ceases to hold the thing. When it is `leaving` the tenant, a deny matters only if something else is left. */
  addLoss(
    roleOrGrant: RoleOrGrant,
    { target, scope, until, item, by = '' }: Happening,
    leaving = false,
  ): void {
    if (!isRestriction(roleOrGrant)) {
      this.losses.push({
        target,
        scope,
        loses: this.permissionsGivenBy(roleOrGrant, scope),
        indirect: false,
        item,
      });
    } else if ('role' in roleOrGrant || leaving) {
      this.liftedRestrictions.push({
        target,
        scope,
        until,
        pattern: patternOf(roleOrGrant),
        deleted: false,
        item,
      });
    } else {
      const act = `lift the deny of ${nameOf(roleOrGrant)} on ${scope.ref}${by}`;
      this.gains.push({
        permissions: this.permissionsGivenBy(roleOrGrant, scope),
        scope,
        until,
        level: 0,
        act,
        item,
      });
    }
  }
}

export const NO_PERMISSIONS: PermissionSet = { bypass: false, patterns: [], has: () => false };

export function patternOf(roleOrGrant: RoleOrGrant): string | undefined {
  return 'role' in roleOrGrant ? undefined : roleOrGrant.grant.permission;
}

function nameOf(roleOrGrant: RoleOrGrant): string {
  return 'role' in roleOrGrant
    ? `the role ${quote(roleOrGrant.role.name)}`
    : quote(roleOrGrant.grant.permission);
}
