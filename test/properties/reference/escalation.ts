import { CONDITIONS } from './conditions.js';
import {
  isSuspended,
  isAllowed,
  evaluatePermission,
  selfAndGroups,
  collectAssignments,
  type EffectiveAssignments,
  type ConditionResolver,
} from './decide.js';
import { listIncludedRoles } from './rules.js';
import { stateAt, isWithin, expandCrud, scopes, type State } from './state.js';

/** For each wildcard, a permission under it that nobody has created yet. */
const FUTURE = ['', 'posts:', 'billing:', 'billing:card:', 'authz:'].map((prefix) => `${prefix}future`);
const DECLARED = ['authz:roster:write', 'authz:roster:read', 'authz:roles:write'];

/**
 * Returns the permissions to test. It ignores catalogues, so a permission counts even before it is created
 * and after it is deleted.
 */
export const representativePermissions = (...states: State[]) => [
  ...new Set([...FUTURE, ...DECLARED, ...states.flatMap((s) => s.permissions.flatMap(expandCrud))]),
];

/**
 * No condition can be evaluated, so each conditional allow fails and each conditional forbid or deny applies.
 */
export const WORST_CASE: ConditionResolver = () => undefined;

/**
 * Returns every combination of values for these conditions, and the case in which none can be evaluated. For
 * more than three conditions, it tries only the combinations in which at most one differs from the others.
 */
function listConditionCases(conditions: string[]): ConditionResolver[] {
  const chosen =
    conditions.length > 3
      ? [[], conditions, ...conditions.flatMap((one) => [[one], conditions.filter((other) => other !== one)])]
      : conditions.reduce<string[][]>((sets, one) => sets.flatMap((set) => [set, [...set, one]]), [[]]);
  return [
    ...(conditions.length > 0 ? [WORST_CASE] : []),
    ...chosen.map((set) => (when: string) => set.includes(when)),
  ];
}

/** Returns the present time, and each time at which an entry or grant expires. */
export const listInstants = (...states: State[]) => {
  const ends = states.flatMap((s) => [...s.entries, ...s.grants].map((row) => row.until));
  return [...new Set([states[0]!.now, ...ends.filter(Number.isFinite)])];
};

export const highestLevel = (held: EffectiveAssignments) =>
  Math.max(0, ...held.roles.filter((role) => !role.suspends).map((role) => role.level));
export const hasBypass = (held: EffectiveAssignments) =>
  !isSuspended(held) && held.roles.some((role) => role.bypass);

/**
 * Returns a function that writes down all that the rule reads of some assignments, so equal cases are checked
 * once.
 */
function buildDescriber(s: State) {
  const texts = new Map(
    s.roles.map((role) => [role.id, JSON.stringify([role, ...listIncludedRoles(s, role)])]),
  );
  return ({ roles, grants }: EffectiveAssignments) =>
    [
      ...roles.map(({ id }) => texts.get(id)),
      ...grants.map((grant) => JSON.stringify([grant.effect, grant.permission, grant.when])),
    ]
      .sort()
      .join();
}

/**
 * Yields each effect of one call that the delegation rule forbids. If no single call has one, then by
 * induction no series of calls has.
 */
export function* findViolations(
  before: State,
  after: State,
  actor: string,
  people: string[],
  renamed?: string[],
) {
  const permissions = representativePermissions(before, after);
  const [from, to, owner] = renamed ?? [];
  const renamedBack = (name: string) => (to && name.startsWith(to) ? from + name.slice(to.length) : name);
  const [describeOld, describeNew] = [buildDescriber(before), buildDescriber(after)];
  const checked = new Set<string>();

  function* changes(
    own: EffectiveAssignments,
    old: EffectiveAssignments,
    held: EffectiveAssignments,
    conditionCases: ConditionResolver[],
    checksLosses: boolean,
    isRenamed: boolean,
  ) {
    const formerly = isRenamed ? renamedBack : (name: string) => name;
    const had = (name: string, conditions: ConditionResolver) =>
      isAllowed(evaluatePermission(before, old, name, conditions));
    for (const name of permissions) {
      // A renamed permission is a gain for those who lacked its old name, and for those who lacked its new
      // name.
      for (const oldName of new Set([name, formerly(name)])) {
        if (isAllowed(evaluatePermission(before, own, oldName, WORST_CASE))) continue;
        const gains = (conditions: ConditionResolver) =>
          isAllowed(evaluatePermission(after, held, name, conditions)) && !had(oldName, conditions);
        if (conditionCases.some(gains)) yield `gained ${name}`;
      }
    }
    if (hasBypass(held) && !hasBypass(old)) yield 'gained bypass';
    const usable = (one: EffectiveAssignments) => (isSuspended(one) ? 0 : highestLevel(one));
    if (usable(held) > Math.max(usable(old), highestLevel(own))) yield 'gained a level';

    if (!checksLosses || highestLevel(old) <= highestLevel(own)) return;
    if (highestLevel(held) < highestLevel(old)) yield 'was demoted';
    if (isSuspended(held) && !isSuspended(old)) yield 'was suspended';
    // Losing bypass only reveals denies that already existed. That is a demotion, checked where bypass was
    // held.
    if (hasBypass(old)) return;
    for (const name of permissions) {
      const denied = (conditions: ConditionResolver) =>
        evaluatePermission(after, held, name, conditions) === 'DIRECT_DENY' &&
        had(formerly(name), conditions);
      if (conditionCases.some(denied)) yield `was denied ${name}`;
    }
  }

  for (const now of listInstants(before, after)) {
    const [was, is] = [stateAt(before, now), stateAt(after, now)];
    for (const subject of people) {
      const [oldGroups, groups] = [selfAndGroups(was, subject), selfAndGroups(is, subject)];
      for (const on of scopes(before)) {
        const [old, held] = [
          collectAssignments(was, subject, on, oldGroups),
          collectAssignments(is, subject, on, groups),
        ];
        const [oldText, text] = [describeOld(old), describeNew(held)];
        // Outside its owner, neither name means the renamed permission.
        const isRenamed = owner !== undefined && isWithin(before, on, owner);
        if (oldText === text && !isRenamed) continue;
        const own = collectAssignments(was, actor, on);
        const checksLosses = now === before.now && scopes(after).includes(on);
        const key = [oldText, text, describeOld(own), checksLosses, isRenamed].join('\n');
        if (hasBypass(own) || checked.has(key)) continue;
        checked.add(key);
        const conditions = Object.keys(CONDITIONS).filter((when) =>
          (oldText + text).includes(JSON.stringify(when)),
        );
        for (const change of changes(
          own,
          old,
          held,
          listConditionCases(conditions),
          checksLosses,
          isRenamed,
        )) {
          yield `${subject} on ${on} at ${new Date(now).toISOString()} ${change}`;
        }
      }
    }
  }
}
