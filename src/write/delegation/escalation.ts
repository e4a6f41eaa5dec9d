import { missingPermissions, intersectWithPattern } from '../../engine/permission-set.js';
import { highestLevel, filterAssignments, isRestriction } from '../../engine/assignments.js';
import { scopesWithAssignments, scopesWithRestrictions } from '../../engine/subject.js';
import { groupBy, unique } from '../../model/collections.js';
import { RostraError, atItem } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { findGroupEdges } from '../../store/queries/groups.js';
import type { Draft } from '../draft.js';
import { Actor } from './actor.js';
import { Effects, type Loss, type LiftedRestriction } from './effects.js';
import { HoldersAfter } from './holders-after.js';
import { addDefinitionEffects } from './of-definitions.js';
import { addAssignmentEffects, listAllAssignments } from './of-assignments.js';
import { addTreeEffects } from './of-tree.js';

/**
 * The delegation rule: nobody hands out more than they hold, nor takes from someone above them.
 * It judges a plan by its effects, so it holds for every operation, whatever that is called.
 */
export async function refuseEscalation(draft: Draft): Promise<void> {
  if (draft.trusted) return;
  const effects = new Effects();
  const holdersAfter = new HoldersAfter(draft);
  await addAssignmentEffects(draft, effects, holdersAfter);
  await addDefinitionEffects(draft, effects);
  await addTreeEffects(draft, effects);

  for (const principal of draft.principals) {
    const restricted = scopesWithRestrictions(draft.subject(principal));
    await draft.load({ scopes: restricted });
    const actor = new Actor(
      draft,
      principal,
      restricted.map((ref) => draft.scope(ref)),
    );
    for (const gain of effects.gains) actor.requireHolds(gain);

    const losses = effects.losses.filter(({ scope }) => !actor.isUnlimited(scope, draft.now));
    const liftedRestrictions = effects.liftedRestrictions.filter(
      ({ scope, until }) => !actor.isUnlimited(scope, until),
    );
    const affected = await loadAffected(
      draft,
      [...losses, ...liftedRestrictions].map(({ target }) => target),
    );
    // These two reach below their scope, so all that their targets hold anywhere bears on them.
    const reaching = [...losses.filter(({ loses }) => !loses), ...liftedRestrictions].flatMap(({ target }) =>
      affected(target),
    );
    await draft.load({
      scopes: unique(reaching).flatMap((ref) => [
        ...scopesWithAssignments(draft.subject(ref)),
        ...scopesWithAssignments(holdersAfter.subject(ref)),
      ]),
    });
    for (const loss of losses)
      for (const ref of affected(loss.target)) requireNoSenior(draft, actor, loss, ref);
    for (const lifted of liftedRestrictions) {
      for (const ref of affected(lifted.target))
        requireHoldsReleased(draft, actor, effects, lifted, holdersAfter, ref);
    }
  }
}

/** Loads the targets and all their members, and gives the function from a target to it and its members. */
async function loadAffected(draft: Draft, targets: readonly string[]): Promise<(target: string) => string[]> {
  const groups = unique(targets).filter((ref) => draft.policy.isGroup(ref));
  const edges =
    groups.length > 0 ? await findGroupEdges(draft.sql, draft.policy, draft.now, groups, 'all') : [];
  await draft.load({ holders: [...targets, ...edges.map(({ member }) => member)] });
  const membersOf = groupBy(edges, ({ group }) => group);
  return (target) => {
    const found = new Set([target]);
    for (const ref of found) for (const { member } of membersOf.get(ref) ?? []) found.add(member);
    return [...found];
  };
}

function requireNoSenior(
  draft: Draft,
  actor: Actor,
  { target, scope, loses, indirect, item }: Loss,
  ref: string,
): void {
  const below = loses
    ? []
    : scopesWithAssignments(draft.subject(ref))
        .map((each) => draft.scope(each))
        .filter((each) => each.isWithin(scope.ref));
  for (const point of [scope, ...below]) {
    const own = actor.assignments(point);
    const theirs = draft.assignments(ref, point);
    const level = highestLevel(own);
    if (highestLevel(theirs) <= level || (own.bypass && !own.suspension)) continue;
    // An owner who happens to be in a team loses nothing when that team loses what their own role gives anyway.
    const senior = filterAssignments(
      theirs,
      (held) => 'role' in held && held.role.level > level && held.holderPath.holder.ref === ref,
    );
    if (loses && (indirect || ref !== target) && missingPermissions(senior, loses).length === 0) continue;
    const who = ref === target ? ref : `a member of ${target}`;
    const message = `You cannot ${loses ? 'demote' : 'deny or suspend'} ${who} on ${point.ref}: you lack a role of level ${highestLevel(theirs)} or above.`;
    throw atItem(new RostraError('ESCALATION', message), item);
  }
}

/** Ending a restriction hands out whatever it was holding back. */
function requireHoldsReleased(
  draft: Draft,
  actor: Actor,
  effects: Effects,
  lifted: LiftedRestriction,
  after: HoldersAfter,
  ref: string,
): void {
  const { target, pattern, deleted, item } = lifted;
  for (const held of listAllAssignments(draft, after.subject(ref))) {
    const scope = held.on.isWithin(lifted.scope.ref)
      ? held.on
      : lifted.scope.isWithin(held.on.ref)
        ? lifted.scope
        : undefined;
    if (scope === undefined || isRestriction(held) || (deleted && held.on.ref !== GLOBAL)) continue;
    const permissions = effects.permissionsGivenBy(held, held.on);
    actor.requireHolds({
      permissions: pattern === undefined ? permissions : intersectWithPattern(permissions, pattern),
      scope,
      until: Math.min(held.until, lifted.until),
      level: pattern === undefined && 'role' in held ? held.role.level : 0,
      act: `lift the ${pattern === undefined ? 'suspension' : 'deny'} of ${target} on ${lifted.scope.ref}`,
      item,
    });
  }
}
