import { EffectiveAssignments, type HeldGrant, type HeldRole } from '../engine/assignments.js';
import type { CompiledPolicy } from '../engine/compiled-policy.js';
import { BEST_CASE, type ConditionInputs } from '../engine/conditions.js';
import { decideWithInputs } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { expandIncludes, findMatchingRule } from '../engine/match-rule.js';
import { FOREVER, emptyHolder } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import { resolveSubject } from '../engine/subject.js';
import { assertDefined, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Assignable, Connection } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { Parsed } from '../runtime/input/schemas.js';
import { OperationContext } from '../runtime/operation-context.js';
import { toConnection, type ParsedPage } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import type { PageRequest } from '../store/queries/page.js';
import {
  findAttributes,
  findCohorts,
  type CandidateBatch,
  type Cohort,
  type CohortFilter,
} from '../store/queries/subjects.js';

/**
 * `subjectsWith`. SQL groups the candidates into cohorts that hold the same things, and the engine decides once for
 * each cohort. AuthZEN's search passes the `resource` that the operation has no field for.
 */
export async function listSubjectsWith(
  caller: Caller,
  { permission, on, type, context }: Parsed<'subjectsWith'>,
  page: ParsedPage,
  { resource }: Pick<ConditionInputs, 'resource'> = {},
): Promise<Connection<Assignable>> {
  const ctx = await OperationContext.open(caller, { scopes: [on] });
  ctx.require('authz:decisions:read', on);
  const scope = ctx.scope(on);
  const filter = buildCohortFilter(scope, permission, type, ctx.now);
  const isAllowed = (cohort: Cohort): boolean => {
    const assignments = toAssignments(cohort, cohort.single ?? `${type}:*`, scope, ctx.now);
    return decideWithInputs(assignments, permission, { resource, context }).allowed;
  };

  // A count must look at everyone. A page alone reads candidates in batches, and enlarges the batch if it is not full.
  let allowed: Cohort[] = [];
  let after: string | null = page.count ? '' : (page.after?.[0] ?? '');
  for (let size = 4 * page.first + 100; after !== null; size = Math.min(16 * size, 1e6)) {
    const cohorts: Cohort[] = await loadCohorts(
      ctx,
      filter,
      { after, size: page.count ? undefined : size },
      page,
    );
    allowed = allowed.concat(cohorts.filter(isAllowed));
    const found = allowed.reduce((sum, { refs }) => sum + (refs?.length ?? 0), 0);
    after = found > page.first ? null : (cohorts[0]?.lastCandidate ?? null);
  }

  const rows = allowed
    .flatMap(({ refs }) => refs ?? [])
    .sort(compareText)
    .slice(0, page.first + 1);
  const withVisibleAttributes = ctx.hasPermission('authz:roster:read', GLOBAL)
    ? rows
    : rows.filter((ref) => ref === caller.subject);
  const attributes = await findAttributes(ctx.sql, withVisibleAttributes);
  const presenter = new Presenter(ctx);
  const total = allowed.reduce((sum, { size }) => sum + size, 0);
  return toConnection(
    page,
    { rows, total },
    (ref) => [ref],
    (ref) => presenter.assignable(ref, attributes.get(ref)),
  );
}

/** Narrows the search to the roles and grants that can bear on the permission. */
function buildCohortFilter(scope: Scope, permission: string, type: string, now: number): CohortFilter {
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
  const hasPersonalRule = ({ spec }: DefinedRole): boolean =>
    [...spec.allow, ...spec.forbid].some(({ when }) => readsSubject(scope.policy, when));
  return {
    now,
    type,
    chain: scope.chain.map(({ ref }) => ref),
    roles: roles.map(({ id }) => id),
    personalRoles: roles
      .filter((role) => [...expandIncludes(role, scope).keys()].some(hasPersonalRule))
      .map(({ id }) => id),
    patterns: unique(['*', ...wildcards, ...permissions.flatMap(({ names }) => names)]),
  };
}

/**
 * A condition that reads the subject can tell the members of a cohort apart, so each of its holders must be a cohort
 * alone. Only the compiler knows what a condition reads, and grants' conditions are not known before the query. So
 * the query first assumes that none reads the subject. If one does, it runs again, and then shares only the conditions
 * that are known not to: one that is written between the two statements is on the safe side.
 */
async function loadCohorts(
  { sql, policy }: OperationContext,
  filter: CohortFilter,
  batch: CandidateBatch,
  page: PageRequest,
): Promise<Cohort[]> {
  const cohorts = await findCohorts(sql, policy, filter, batch, page);
  const isMixed = (cohort: Cohort): boolean =>
    cohort.single === null && listGrantConditions(cohort).some((when) => readsSubject(policy, when));
  if (!cohorts.some(isMixed)) return cohorts;
  const sharedConditions = unique(cohorts.flatMap(listGrantConditions)).filter(
    (when) => !readsSubject(policy, when),
  );
  return findCohorts(sql, policy, { ...filter, sharedConditions }, batch, page);
}

function listGrantConditions({ assignments }: Cohort): string[] {
  return assignments.flatMap(([, , when]) => when ?? []);
}

function readsSubject(policy: CompiledPolicy, when: string | null): boolean {
  return when !== null && policy.condition(when).reads.subject.length > 0;
}

/** The rule asks what is held, and not where or through whom. So one set of assignments serves a whole cohort. */
function toAssignments(
  { assignments, attributes }: Cohort,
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
  for (const assignment of assignments) {
    if (assignment.length === 1) {
      roles.push({ ...held, role: assertDefined(scope.roleById(assignment[0])) });
    } else {
      const [permission, effect, when] = assignment;
      grants.push({ ...held, grant: { on: scope.ref, permission, effect, when, until: FOREVER } });
    }
  }
  return new EffectiveAssignments(subject, scope, roles, grants);
}
