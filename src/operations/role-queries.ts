import type { KnownPermission } from '../engine/catalogue.js';
import { BEST_CASE, WORST_CASE } from '../engine/conditions.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { findMatchingRule } from '../engine/match-rule.js';
import { emptyHolder } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import { assertDefined } from '../model/collections.js';
import { RostraError } from '../model/errors.js';
import type { Connection, Role, RoleComparison, RolePermission } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { refuseEscalation } from '../write/delegation/escalation.js';
import { exactlyOne } from '../runtime/input/validators.js';
import { read } from '../runtime/input/read.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { requireRole } from '../runtime/look-up.js';
import { toConnection, parsePage, pageInMemory } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { OperationContext } from '../runtime/operation-context.js';
import { Draft } from '../write/draft.js';

/** Admits a caller to the roles and permissions of a scope. */
export async function openDefinitions(caller: Caller, on: string): Promise<[Scope, Presenter]> {
  const ctx = await OperationContext.open(caller, { scopes: [on] });
  ctx.require('authz:roles:read', on);
  return [ctx.scope(on), new Presenter(ctx)];
}

export async function role(caller: Caller, input: unknown): Promise<Role | null> {
  const { name, on } = read(caller, 'named', input);
  const [scope, presenter] = await openDefinitions(caller, on);
  const found = scope.role(name);
  return found ? presenter.role(found, scope) : null;
}

export async function roles(caller: Caller, input: unknown): Promise<Role[]> {
  const [scope, presenter] = await openDefinitions(caller, read(caller, 'on', input).on);
  return scope.roles.map((each) => presenter.role(each, scope));
}

/** Stands for somebody who holds nothing. No real assignable has this id. */
const NEWCOMER = 'user:*';

/** It tries each role on the delegation rule itself, so that the picker and the write cannot disagree. */
export async function assignableRoles(caller: Caller, input: unknown): Promise<Role[]> {
  const { on, expiresAt } = read(caller, 'assignableRoles', input);
  const draft = new Draft(caller, await caller.sql(), (needed) => caller.loadRecords(needed));
  await draft.load({ scopes: [on] });
  const scope = draft.scope(on);
  if (!scope.record || !draft.hasPermission('authz:roster:write', on)) return [];
  draft.records.maps.holders.set(NEWCOMER, emptyHolder(NEWCOMER));
  const offered: Role[] = [];
  for (const each of scope.roles.filter((candidate) => candidate.canBeAssignedOn(scope.type))) {
    for (const row of draft.entriesOn(NEWCOMER, scope)) draft.revoke(row);
    draft.assign(NEWCOMER, scope, each, expiresAt ?? null);
    try {
      await refuseEscalation(draft);
      offered.push(draft.presenter.role(each, scope));
    } catch (error) {
      if (!(error instanceof RostraError && error.code === 'ESCALATION')) throw error;
    }
  }
  return offered;
}

/** With its owner, `Role`'s own fields name a role exactly, even where an outer one has taken its name. */
function roleOn(scope: Scope, name: string, owner: string | undefined): DefinedRole {
  const exact =
    owner === undefined
      ? undefined
      : scope.allRoles.find((each) => each.name === name && each.owner === owner);
  return exact ?? requireRole(scope, name);
}

/** What a role says about a permission; undefined when it is silent, or the filter leaves that out. */
export function stanceOf(
  held: DefinedRole,
  permission: KnownPermission,
  scope: Scope,
  { effect, direct }: Partial<Parsed<'rolePermissions'>>,
): Omit<RolePermission, 'role'> | undefined {
  const best = held.bypass ? undefined : findMatchingRule(held, permission, scope, BEST_CASE);
  const worst = held.bypass ? undefined : findMatchingRule(held, permission, scope, WORST_CASE);
  const rule = best ?? worst;
  if (held.suspends || (!rule && !held.bypass)) return undefined;
  const stance = {
    permission: permission.name,
    effect: rule?.allows === false ? ('FORBID' as const) : ('ALLOW' as const),
    rule: rule ? { permission: rule.permission, when: rule.when } : null,
    direct: rule !== undefined && rule.prefix === undefined,
    inheritedFrom: rule && rule.role !== held ? rule.role.name : null,
    conditional: best?.allows !== worst?.allows,
  };
  return (effect ?? stance.effect) === stance.effect && (direct ?? stance.direct) === stance.direct
    ? stance
    : undefined;
}

export async function rolePermissions(
  caller: Caller,
  input: unknown,
  page?: unknown,
  owner?: string,
): Promise<Connection<RolePermission>> {
  const { name, on, ...filter } = read(caller, 'rolePermissions', input);
  const pageRequest = parsePage(caller, 'name', page);
  const [scope, presenter] = await openDefinitions(caller, on);
  const held = roleOn(scope, name, owner);
  const stances = scope.permissions.flatMap((permission) => stanceOf(held, permission, scope, filter) ?? []);
  const pageRows = pageInMemory(stances, pageRequest, ({ permission }) => permission);
  return toConnection(
    'name',
    pageRequest,
    pageRows,
    ({ permission }) => [permission],
    (stance) => ({ ...stance, role: presenter.role(held, scope) }),
  );
}

export async function roleAllows(caller: Caller, input: unknown, owner?: string): Promise<boolean> {
  const parsed = read(caller, 'roleAllows', input);
  const given = exactlyOne(parsed, 'permission', 'anyOf', 'allOf');
  const [scope] = await openDefinitions(caller, parsed.on);
  const held = roleOn(scope, parsed.name, owner);
  const allows = (name: string): boolean =>
    scope.catalogue.expand(name)?.every((permission) => {
      const stance = stanceOf(held, permission, scope, { effect: 'ALLOW' });
      return scope.supports(permission) && stance?.conditional === false;
    }) ?? false;
  const names = [assertDefined(parsed[given])].flat();
  return given === 'anyOf' ? names.some(allows) : names.every(allows);
}

export async function compareRoles(caller: Caller, input: unknown, owner?: string): Promise<RoleComparison> {
  const { name, to, on } = read(caller, 'compareRoles', input);
  const [scope] = await openDefinitions(caller, on);
  const lead = roleOn(scope, name, owner).level - requireRole(scope, to).level;
  return {
    higher: lead > 0,
    lower: lead < 0,
    equal: lead === 0,
    higherOrEqual: lead >= 0,
    lowerOrEqual: lead <= 0,
  };
}
