import type { Principal } from '../engine/subject.js';

/**
 * The principals that a call must authorize, in the order in which it must do so. The first refusal is the answer.
 *
 * A service's key comes before the subject that it acts for. Otherwise a key with no right on a scope could learn
 * from the refusal that its subject is suspended there.
 *
 * `about` is the assignable that the call asks about. Anybody may ask about themselves, so it is left out.
 */
export function principalsToAuthorize(
  principals: readonly Principal[],
  about?: string | null,
): readonly Principal[] {
  return principals.filter(({ ref }) => ref !== about).reverse();
}
