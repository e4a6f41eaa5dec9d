import { lacking, rightsWithin } from '../../engine/permission-set.js';
import { levelOf, narrowed, restricts } from '../../engine/assignments.js';
import { scopesHeldBy, scopesRestricting } from '../../engine/subject.js';
import { groupBy, unique } from '../../model/collections.js';
import { RostraError, atItem } from '../../model/errors.js';
import { GLOBAL } from '../../model/refs.js';
import { findGroupEdges } from '../../store/queries/groups.js';
import type { Draft } from '../draft.js';
import { Actor } from './actor.js';
import { Effects, type Harm, type Release } from './effects.js';
import { HoldersAfter } from './holders-after.js';
import { addDefinitionEffects } from './of-definitions.js';
import { addHoldingEffects, allHoldings } from './of-assignments.js';
import { addTreeEffects } from './of-tree.js';

/**
 * The delegation rule: nobody hands out more than they hold, nor takes from someone above them.
 * It judges a plan by its effects, so it holds for every operation, whatever that is called.
 */
export async function refuseEscalation(draft: Draft): Promise<void> {
  if (draft.trusted) return;
  const effects = new Effects();
  const holdersAfter = new HoldersAfter(draft);
  await addHoldingEffects(draft, effects, holdersAfter);
  await addDefinitionEffects(draft, effects);
  await addTreeEffects(draft, effects);

  for (const principal of draft.principals) {
    const restricted = scopesRestricting(draft.subject(principal));
    await draft.load({ scopes: restricted });
    const actor = new Actor(
      draft,
      principal,
      restricted.map((ref) => draft.scope(ref)),
    );
    for (const gift of effects.gifts) actor.requireHolds(gift);

    const harms = effects.harms.filter(({ scope }) => !actor.isUnlimited(scope, draft.now));
    const releases = effects.releases.filter(({ scope, until }) => !actor.isUnlimited(scope, until));
    const affected = await loadAffected(
      draft,
      [...harms, ...releases].map(({ target }) => target),
    );
    // These two reach below their scope, so all that their targets hold anywhere bears on them.
    const reaching = [...harms.filter(({ loses }) => !loses), ...releases].flatMap(({ target }) =>
      affected(target),
    );
    await draft.load({
      scopes: unique(reaching).flatMap((ref) => [
        ...scopesHeldBy(draft.subject(ref)),
        ...scopesHeldBy(holdersAfter.subject(ref)),
      ]),
    });
    for (const harm of harms)
      for (const ref of affected(harm.target)) requireNoSenior(draft, actor, harm, ref);
    for (const release of releases) {
      for (const ref of affected(release.target))
        requireHoldsReleased(draft, actor, effects, release, holdersAfter, ref);
    }
  }
}

/** Loads the targets and all their members, and gives the function from a target to it and its members. */
async function loadAffected(draft: Draft, targets: readonly string[]): Promise<(target: string) => string[]> {
  const groups = unique(targets).filter((ref) => draft.rulebook.isGroup(ref));
  const edges =
    groups.length > 0 ? await findGroupEdges(draft.sql, draft.rulebook, draft.now, groups, 'all') : [];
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
  { target, scope, loses, indirect, item }: Harm,
  ref: string,
): void {
  const below = loses
    ? []
    : scopesHeldBy(draft.subject(ref))
        .map((each) => draft.scope(each))
        .filter((each) => each.isWithin(scope.ref));
  for (const point of [scope, ...below]) {
    const own = actor.standing(point);
    const theirs = draft.standing(ref, point);
    const level = levelOf(own);
    if (levelOf(theirs) <= level || (own.bypass && !own.suspension)) continue;
    // An owner who happens to be in a team loses nothing when that team loses what their own role gives anyway.
    const senior = narrowed(
      theirs,
      (held) => 'role' in held && held.role.level > level && held.source.holder.ref === ref,
    );
    if (loses && (indirect || ref !== target) && lacking(senior, loses).length === 0) continue;
    const who = ref === target ? ref : `a member of ${target}`;
    const message = `You cannot ${loses ? 'demote' : 'deny or suspend'} ${who} on ${point.ref}: you lack a role of level ${levelOf(theirs)} or above.`;
    throw atItem(new RostraError('ESCALATION', message), item);
  }
}

/** Ending a restriction hands out whatever it was holding back. */
function requireHoldsReleased(
  draft: Draft,
  actor: Actor,
  effects: Effects,
  release: Release,
  after: HoldersAfter,
  ref: string,
): void {
  const { target, pattern, deleted, item } = release;
  for (const held of allHoldings(draft, after.subject(ref))) {
    const scope = held.on.isWithin(release.scope.ref)
      ? held.on
      : release.scope.isWithin(held.on.ref)
        ? release.scope
        : undefined;
    if (scope === undefined || restricts(held) || (deleted && held.on.ref !== GLOBAL)) continue;
    const rights = effects.rightsOf(held, held.on);
    actor.requireHolds({
      rights: pattern === undefined ? rights : rightsWithin(rights, pattern),
      scope,
      until: Math.min(held.until, release.until),
      level: pattern === undefined && 'role' in held ? held.role.level : 0,
      act: `lift the ${pattern === undefined ? 'suspension' : 'deny'} of ${target} on ${release.scope.ref}`,
      item,
    });
  }
}
