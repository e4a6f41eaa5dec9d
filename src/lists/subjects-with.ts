import { BEST_CASE, ConditionEvaluator, type ConditionInputs } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { findMatchingRule, expandIncludes } from '../engine/match-rule.js';
import { FOREVER, emptyHolder } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import { EffectiveAssignments, type HeldGrant, type HeldRole } from '../engine/assignments.js';
import { resolveSubject } from '../engine/subject.js';
import { assertDefined, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Assignable, Connection } from '../model/results.js';
import { findAttributes, findCohorts, type Cohort } from '../store/queries/subjects.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { toConnection, parsePage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { OperationContext } from '../runtime/operation-context.js';

export async function subjectsWith(
  caller: Caller,
  input: unknown,
  page?: unknown,
  given: Pick<ConditionInputs, 'resource'> = {},
): Promise<Connection<Assignable>> {
  const { permission, on, type, context } = read(caller, 'subjectsWith', input);
  const pageRequest = parsePage(caller, 'ref', page);
  const ctx = await OperationContext.open(caller, { scopes: [on] });
  ctx.require('authz:decisions:read', on);
  const { policy, now, sql } = ctx;
  const scope = ctx.scope(on);

  const permissions = scope.catalogue.expand(permission) ?? [];
  const roles = scope.allRoles.filter(
    (role) =>
      role.suspends ||
      role.bypass ||
      permissions.some((each) => findMatchingRule(role, each, scope, BEST_CASE)?.allows),
  );
  const wildcards = permissions.flatMap(({ name }) =>
    [...name.matchAll(/:/g)].map(({ index }) => `${name.slice(0, index)}:*`),
  );
  const filter = {
    now,
    type,
    chain: scope.chain.map(({ ref }) => ref),
    roles: roles.map(({ id }) => id),
    personalRoles: roles.filter((role) => readsSubject(role, scope)).map(({ id }) => id),
    patterns: unique(['*', ...wildcards, ...permissions.flatMap(({ names }) => names)]),
  };
  const isAllowed = (cohort: Cohort): boolean => {
    const assignments = standingOfCohort(cohort, cohort.single ?? `${type}:*`, scope, now);
    return decide(assignments, permission, new ConditionEvaluator(assignments, { ...given, context }, now))
      .allowed;
  };
  // A count must look at everyone. A page alone looks at a stretch, and at longer ones if too many there are denied.
  let allowed: Cohort[] = [];
  let after: string | null = pageRequest.count ? '' : (pageRequest.after?.[0] ?? '');
  for (let size = 4 * pageRequest.first + 100; after !== null; size = Math.min(16 * size, 1e6)) {
    const cohorts: Cohort[] = await findCohorts(
      sql,
      policy,
      filter,
      { after, size: pageRequest.count ? undefined : size },
      pageRequest,
    );
    allowed = allowed.concat(cohorts.filter(isAllowed));
    const found = allowed.reduce((sum, { refs }) => sum + (refs?.length ?? 0), 0);
    after = found > pageRequest.first ? null : (cohorts[0]?.reached ?? null);
  }

  const rows = allowed
    .flatMap(({ refs }) => refs ?? [])
    .sort(compareText)
    .slice(0, pageRequest.first + 1);
  const shown = ctx.hasPermission('authz:roster:read', GLOBAL)
    ? rows
    : rows.filter((ref) => ref === caller.subject);
  const attributes = await findAttributes(sql, shown);
  const presenter = new Presenter(ctx);
  const total = allowed.reduce((sum, { size }) => sum + size, 0);
  return toConnection(
    'ref',
    pageRequest,
    { rows, total },
    (ref) => [ref],
    (ref) => presenter.assignable(ref, attributes.get(ref)),
  );
}

function readsSubject(role: DefinedRole, scope: Scope): boolean {
  return [...expandIncludes(role, scope).keys()].some(({ spec }) =>
    [...spec.allow, ...spec.forbid].some(
      ({ when }) => when !== null && scope.policy.condition(when).reads.subject.length > 0,
    ),
  );
}

/** The rule asks what is held, not where or through whom, so one standing serves all of a cohort. */
function standingOfCohort(
  { holdings, attributes }: Cohort,
  ref: string,
  scope: Scope,
  now: number,
): EffectiveAssignments {
  const subject = assertDefined(
    resolveSubject({ ref }, { holder: () => emptyHolder(ref, attributes ?? {}) }, now),
  );
  const held = { on: scope, holderPath: assertDefined(subject.holderPaths[0]), until: FOREVER };
  const roles: HeldRole[] = [];
  const grants: HeldGrant[] = [];
  for (const holding of holdings) {
    if (holding.length === 1) roles.push({ ...held, role: assertDefined(scope.roleById(holding[0])) });
    else
      grants.push({
        ...held,
        grant: {
          on: scope.ref,
          permission: holding[0],
          effect: holding[1],
          when: holding[2],
          until: FOREVER,
        },
      });
  }
  return new EffectiveAssignments(subject, scope, roles, grants);
}
