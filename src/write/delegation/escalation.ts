import { missingPermissions, intersectWithPattern } from '../../engine/permission-set.js';
import { highestLevel, filterAssignments, isRestriction } from '../../engine/assignments.js';
import { scopesWithAssignments, scopesWithRestrictions, type Principal } from '../../engine/subject.js';
import { groupBy, unique } from '../../model/collections.js';
import { RostraError, atItem } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { findGroupEdges } from '../../store/queries/groups.js';
import type { Draft } from '../draft.js';
import { Actor } from './actor.js';
import { Effects, type Loss, type LiftedRestriction } from './effects.js';
import { HoldersAfter } from './holders-after.js';
import { addDefinitionEffects } from './definition-effects.js';
import { addAssignmentEffects, listAllAssignments } from './assignment-effects.js';
import { addTreeEffects } from './tree-effects.js';

/** Returns a target together with its direct and indirect members. */
type ExpandTarget = (target: string) => string[];

/**
 * The delegation rule: nobody hands out more than they hold, or takes from someone of a higher level.
 *
 * For example, `team:core` is `editor` on `project:42` and is denied `posts:delete` there.
 * - Ada adds Bob to the team. Bob gains all that `editor` allows on the project, so Ada must hold all of that
 *   herself. Bob also comes under the deny, which is a loss, so his level there must not be above hers.
 * - Ada suspends Bob. That is a loss too, with the same requirement.
 * - Ada ends the suspension. Bob can use his roles again, so Ada must hold all that they allow.
 *
 * The rule never looks at which operation made the plan. It first turns the plan into three kinds of effect,
 * and then checks each of them against every principal of the caller:
 * 1. A `Gain` gives somebody permissions or a level. The actor must hold them, without a condition, on the
 *    gain's scope and below it, for as long as the gain lasts.
 * 2. A `Loss` takes something from a target, or restricts it. The actor's level must be at least that of the
 *    target and, for a group, of each member who loses by it.
 * 3. A `LiftedRestriction` ends a suspension or a deny. Whatever the target still holds after the write, and
 *    the restriction was blocking, is checked as a gain.
 *
 * So a new operation needs no code here, but a new way for a plan to change someone's rights must be added to
 * one of the `*-effects.ts` files. A trusted call is not checked. `docs/delegation.md` has the rule for
 * users.
 *
 * @throws `ESCALATION`, naming what the actor lacks.
 */
export async function refuseEscalation(draft: Draft): Promise<void> {
  if (draft.trusted) return;
  const effects = new Effects();
  const holdersAfter = new HoldersAfter(draft);
  await addAssignmentEffects(draft, effects, holdersAfter);
  await addDefinitionEffects(draft, effects);
  await addTreeEffects(draft, effects);

  for (const principal of draft.principals) {
    const actor = await loadActor(draft, principal);
    for (const gain of effects.gains) actor.requireCanHandOut(gain);

    const losses = effects.losses.filter(({ scope }) => !actor.isUnlimited(scope, draft.now));
    const liftedRestrictions = effects.liftedRestrictions.filter(
      ({ scope, until }) => !actor.isUnlimited(scope, until),
    );
    const expandTarget = await loadTargets(draft, holdersAfter, losses, liftedRestrictions);
    for (const loss of losses)
      for (const ref of expandTarget(loss.target)) requireNotOutranked(draft, actor, loss, ref);
    for (const lifted of liftedRestrictions) {
      for (const ref of expandTarget(lifted.target))
        requireCanLift(draft, actor, effects, lifted, holdersAfter, ref);
    }
  }
}

async function loadActor(draft: Draft, principal: Principal): Promise<Actor> {
  const restricted = scopesWithRestrictions(draft.subject(principal));
  await draft.load({ scopes: restricted });
  const scopes = restricted.map((ref) => draft.scope(ref));
  return new Actor(draft, principal, scopes);
}

/** Loads all the records that are needed to check these effects. */
async function loadTargets(
  draft: Draft,
  holdersAfter: HoldersAfter,
  losses: readonly Loss[],
  liftedRestrictions: readonly LiftedRestriction[],
): Promise<ExpandTarget> {
  const targets = [...losses, ...liftedRestrictions].map(({ target }) => target);
  const expandTarget = await loadMembers(draft, targets);
  // Adding or lifting a restriction also affects the scopes below, so load each scope where these hold
  // anything.
  const addedRestrictions = losses.filter(({ lostPermissions }) => !lostPermissions);
  const restricted = [...addedRestrictions, ...liftedRestrictions].flatMap(({ target }) =>
    expandTarget(target),
  );
  await draft.load({
    scopes: unique(restricted).flatMap((ref) => [
      ...scopesWithAssignments(draft.subject(ref)),
      ...scopesWithAssignments(holdersAfter.subject(ref)),
    ]),
  });
  return expandTarget;
}

/** Loads the records of the targets, and of all the members of those that are groups. */
async function loadMembers(draft: Draft, targets: readonly string[]): Promise<ExpandTarget> {
  const groups = unique(targets).filter((ref) => draft.policy.isGroup(ref));
  const edges =
    groups.length > 0 ? await findGroupEdges(draft.sql, draft.policy, draft.now, groups, 'all') : [];
  await draft.load({ holders: [...targets, ...edges.map(({ member }) => member)] });
  const edgesByGroup = groupBy(edges, ({ group }) => group);
  return (target) => {
    const found = new Set([target]);
    for (const ref of found) for (const { member } of edgesByGroup.get(ref) ?? []) found.add(member);
    return [...found];
  };
}

/** Throws `ESCALATION` if `ref`, the loss's target or a member of it, has a higher level than the actor. */
function requireNotOutranked(
  draft: Draft,
  actor: Actor,
  { target, scope, lostPermissions, indirect, item }: Loss,
  ref: string,
): void {
  // A restriction also blocks what they hold further down, where their level may be higher.
  const below = lostPermissions
    ? []
    : scopesWithAssignments(draft.subject(ref))
        .map((each) => draft.scope(each))
        .filter((each) => each.isWithin(scope.ref));
  for (const checkedScope of [scope, ...below]) {
    const own = actor.assignments(checkedScope);
    const theirs = draft.assignments(ref, checkedScope);
    const level = highestLevel(own);
    if (highestLevel(theirs) <= level || (own.bypass && !own.suspension)) continue;
    // An owner who is also in a team loses nothing when the team loses what the owner's own role allows
    // anyway.
    const ownHigherRoles = filterAssignments(
      theirs,
      (held) => 'role' in held && held.role.level > level && held.holderPath.holder.ref === ref,
    );
    if (
      lostPermissions &&
      (indirect || ref !== target) &&
      missingPermissions(ownHigherRoles, lostPermissions).length === 0
    )
      continue;
    const who = ref === target ? ref : `a member of ${target}`;
    const message = `You cannot ${lostPermissions ? 'demote' : 'deny or suspend'} ${who} on ${checkedScope.ref}: you lack a role of level ${highestLevel(theirs)} or above.`;
    throw atItem(new RostraError('ESCALATION', message), item);
  }
}

/**
 * Ending a restriction hands out whatever it was blocking. So each assignment that `ref` will have after the
 * write is checked as a gain, limited to the scopes, permissions and time that the restriction covered.
 */
function requireCanLift(
  draft: Draft,
  actor: Actor,
  effects: Effects,
  lifted: LiftedRestriction,
  after: HoldersAfter,
  ref: string,
): void {
  const { target, pattern, deleted, item } = lifted;
  for (const held of listAllAssignments(draft, after.subject(ref))) {
    // Two subtrees overlap only if one contains the other, and then the overlap is the lower one.
    const scope = held.on.isWithin(lifted.scope.ref)
      ? held.on
      : lifted.scope.isWithin(held.on.ref)
        ? lifted.scope
        : undefined;
    if (scope === undefined || isRestriction(held) || (deleted && held.on.ref !== GLOBAL)) continue;
    const permissions = effects.permissionsGivenBy(held, held.on);
    actor.requireCanHandOut({
      permissions: pattern === undefined ? permissions : intersectWithPattern(permissions, pattern),
      scope,
      until: Math.min(held.until, lifted.until),
      level: pattern === undefined && 'role' in held ? held.role.level : 0,
      description: `lift the ${pattern === undefined ? 'suspension' : 'deny'} of ${target} on ${lifted.scope.ref}`,
      item,
    });
  }
}
