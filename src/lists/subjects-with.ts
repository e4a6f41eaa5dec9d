import { AT_BEST, Evaluation, type Given } from '../engine/conditions.js';
import { decide } from '../engine/decide.js';
import type { DefinedRole } from '../engine/defined-role.js';
import { judgeRole, withIncluded } from '../engine/match-rule.js';
import { FOREVER, emptyHolder } from '../engine/records.js';
import type { Scope } from '../engine/scope.js';
import { Standing, type HeldGrant, type HeldRole } from '../engine/assignments.js';
import { subjectOf } from '../engine/subject.js';
import { present, unique } from '../model/collections.js';
import { GLOBAL, compareText } from '../model/refs.js';
import type { Assignable, Connection } from '../model/results.js';
import { findAttributes, findCohorts, type Cohort } from '../store/queries/subjects.js';
import type { Caller } from '../runtime/caller.js';
import { read } from '../runtime/input/read.js';
import { connectionOf, sliceOf } from '../runtime/paging.js';
import { Presenter } from '../runtime/presenter.js';
import { Workspace } from '../runtime/operation-context.js';

export async function subjectsWith(
  caller: Caller,
  input: unknown,
  page?: unknown,
  given: Pick<Given, 'resource'> = {},
): Promise<Connection<Assignable>> {
  const { permission, on, type, context } = read(caller, 'subjectsWith', input);
  const slice = sliceOf(caller, 'ref', page);
  const workspace = await Workspace.open(caller, { scopes: [on] });
  workspace.require('authz:decisions:read', on);
  const { rulebook, now, sql } = workspace;
  const scope = workspace.scope(on);

  const permissions = scope.catalogue.meaningOf(permission) ?? [];
  const roles = scope.allRoles.filter(
    (role) =>
      role.suspends ||
      role.bypass ||
      permissions.some((each) => judgeRole(role, each, scope, AT_BEST)?.allows),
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
    const standing = standingOfCohort(cohort, cohort.single ?? `${type}:*`, scope, now);
    return decide(standing, permission, new Evaluation(standing, { ...given, context }, now)).allowed;
  };
  // A count must look at everyone. A page alone looks at a stretch, and at longer ones if too many there are denied.
  let allowed: Cohort[] = [];
  let after: string | null = slice.count ? '' : (slice.after?.[0] ?? '');
  for (let size = 4 * slice.first + 100; after !== null; size = Math.min(16 * size, 1e6)) {
    const cohorts: Cohort[] = await findCohorts(
      sql,
      rulebook,
      filter,
      { after, size: slice.count ? undefined : size },
      slice,
    );
    allowed = allowed.concat(cohorts.filter(isAllowed));
    const found = allowed.reduce((sum, { refs }) => sum + (refs?.length ?? 0), 0);
    after = found > slice.first ? null : (cohorts[0]?.reached ?? null);
  }

  const rows = allowed
    .flatMap(({ refs }) => refs ?? [])
    .sort(compareText)
    .slice(0, slice.first + 1);
  const shown = workspace.may('authz:roster:read', GLOBAL)
    ? rows
    : rows.filter((ref) => ref === caller.subject);
  const attributes = await findAttributes(sql, shown);
  const show = new Presenter(workspace);
  const total = allowed.reduce((sum, { size }) => sum + size, 0);
  return connectionOf(
    'ref',
    slice,
    { rows, total },
    (ref) => [ref],
    (ref) => show.assignable(ref, attributes.get(ref)),
  );
}

function readsSubject(role: DefinedRole, scope: Scope): boolean {
  return [...withIncluded(role, scope).keys()].some(({ spec }) =>
    [...spec.allow, ...spec.forbid].some(
      ({ when }) => when !== null && scope.rulebook.condition(when).reads.subject.length > 0,
    ),
  );
}

/** The rule asks what is held, not where or through whom, so one standing serves all of a cohort. */
function standingOfCohort(
  { holdings, attributes }: Cohort,
  ref: string,
  scope: Scope,
  now: number,
): Standing {
  const subject = present(subjectOf({ ref }, { holder: () => emptyHolder(ref, attributes ?? {}) }, now));
  const held = { on: scope, source: present(subject.sources[0]), until: FOREVER };
  const roles: HeldRole[] = [];
  const grants: HeldGrant[] = [];
  for (const holding of holdings) {
    if (holding.length === 1) roles.push({ ...held, role: present(scope.roleById(holding[0])) });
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
  return new Standing(subject, scope, roles, grants);
}
