import { CONDITIONS } from './conditions.js';
import {
  isSuspended,
  isYes,
  reasonFor,
  selfAndGroups,
  standing,
  type Standing,
  type Truth,
} from './decide.js';
import { included } from './rules.js';
import { at, isWithin, made, scopes, type State } from './state.js';

/** Something under each wildcard that nobody has created yet. */
const FUTURE = ['', 'posts:', 'billing:', 'billing:card:', 'authz:'].map((prefix) => `${prefix}future`);
const DECLARED = ['authz:roster:write', 'authz:roster:read', 'authz:roles:write'];

/** Catalogues are left out of it, so a permission counts before it is created and after it is deleted. */
export const probes = (...states: State[]) => [
  ...new Set([...FUTURE, ...DECLARED, ...states.flatMap((s) => s.permissions.flatMap(made))]),
];

export const AT_WORST: Truth = () => undefined;

/** Every way for these conditions to turn out. With many: all fail, or all but at most one agree. */
function truthsOf(conditions: string[]): Truth[] {
  const chosen =
    conditions.length > 3
      ? [[], conditions, ...conditions.flatMap((one) => [[one], conditions.filter((other) => other !== one)])]
      : conditions.reduce<string[][]>((sets, one) => sets.flatMap((set) => [set, [...set, one]]), [[]]);
  return [
    ...(conditions.length > 0 ? [AT_WORST] : []),
    ...chosen.map((set) => (when: string) => set.includes(when)),
  ];
}

/** Now, and each later instant at which something ends. */
export const instants = (...states: State[]) => {
  const ends = states.flatMap((s) => [...s.entries, ...s.grants].map((row) => row.until));
  return [...new Set([states[0]!.now, ...ends.filter(Number.isFinite)])];
};

export const levelOf = (held: Standing) =>
  Math.max(0, ...held.roles.filter((role) => !role.suspends).map((role) => role.level));
export const hasBypass = (held: Standing) => !isSuspended(held) && held.roles.some((role) => role.bypass);

/** Gives all that the rule reads of a standing as text, so that like cases are judged once. */
function describer(s: State) {
  const texts = new Map(s.roles.map((role) => [role.id, JSON.stringify([role, ...included(s, role)])]));
  return ({ roles, grants }: Standing) =>
    [
      ...roles.map(({ id }) => texts.get(id)),
      ...grants.map((grant) => JSON.stringify([grant.effect, grant.permission, grant.when])),
    ]
      .sort()
      .join();
}

/** What one call by an actor did that the design rules out. By induction, this covers any series of calls. */
export function* wrongs(before: State, after: State, actor: string, people: string[], renamed?: string[]) {
  const permissions = probes(before, after);
  const [from, to, owner] = renamed ?? [];
  const renamedBack = (name: string) => (to && name.startsWith(to) ? from + name.slice(to.length) : name);
  const [describeOld, describeNew] = [describer(before), describer(after)];
  const judged = new Set<string>();

  function* changes(
    own: Standing,
    old: Standing,
    held: Standing,
    truths: Truth[],
    canHarm: boolean,
    isRenamed: boolean,
  ) {
    const formerly = isRenamed ? renamedBack : (name: string) => name;
    const had = (name: string, truth: Truth) => isYes(reasonFor(before, old, name, truth));
    for (const name of permissions) {
      // A renamed permission is new both to those who lacked it, and to those who lacked its new name.
      for (const oldName of new Set([name, formerly(name)])) {
        if (isYes(reasonFor(before, own, oldName, AT_WORST))) continue;
        const gains = (truth: Truth) => isYes(reasonFor(after, held, name, truth)) && !had(oldName, truth);
        if (truths.some(gains)) yield `gained ${name}`;
      }
    }
    if (hasBypass(held) && !hasBypass(old)) yield 'gained bypass';
    const usable = (one: Standing) => (isSuspended(one) ? 0 : levelOf(one));
    if (usable(held) > Math.max(usable(old), levelOf(own))) yield 'gained a level';

    if (!canHarm || levelOf(old) <= levelOf(own)) return;
    if (levelOf(held) < levelOf(old)) yield 'was demoted';
    if (isSuspended(held) && !isSuspended(old)) yield 'was suspended';
    // Losing bypass uncovers the denies that were there already. That is a demotion, judged where it was held.
    if (hasBypass(old)) return;
    for (const name of permissions) {
      const denied = (truth: Truth) =>
        reasonFor(after, held, name, truth) === 'DIRECT_DENY' && had(formerly(name), truth);
      if (truths.some(denied)) yield `was denied ${name}`;
    }
  }

  for (const now of instants(before, after)) {
    const [was, is] = [at(before, now), at(after, now)];
    for (const subject of people) {
      const [oldGroups, groups] = [selfAndGroups(was, subject), selfAndGroups(is, subject)];
      for (const on of scopes(before)) {
        const [old, held] = [standing(was, subject, on, oldGroups), standing(is, subject, on, groups)];
        const [oldText, text] = [describeOld(old), describeNew(held)];
        // Outside its owner, neither name means the renamed permission.
        const isRenamed = owner !== undefined && isWithin(before, on, owner);
        if (oldText === text && !isRenamed) continue;
        const own = standing(was, actor, on);
        const canHarm = now === before.now && scopes(after).includes(on);
        const key = [oldText, text, describeOld(own), canHarm, isRenamed].join('\n');
        if (hasBypass(own) || judged.has(key)) continue;
        judged.add(key);
        const conditions = Object.keys(CONDITIONS).filter((when) =>
          (oldText + text).includes(JSON.stringify(when)),
        );
        for (const change of changes(own, old, held, truthsOf(conditions), canHarm, isRenamed)) {
          yield `${subject} on ${on} at ${new Date(now).toISOString()} ${change}`;
        }
      }
    }
  }
}
