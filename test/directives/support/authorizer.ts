import type { Rostra } from '../../../src/index.js';
import { openRostra } from '../../support/rostra.js';

export interface Authorizers {
  /** Trusted, for setting the scene and counting statements. */
  admin: Rostra;
  /** What the tests protect schemas with and take sessions from. */
  rostra: Pick<Rostra, 'protect' | 'session'>;
}

/** The one place where the directive tests get an authorizer. */
export async function openAuthorizers(
  policy: object,
  options?: { clock?: () => Date },
): Promise<Authorizers> {
  const admin = await openRostra(policy, options);
  return { admin, rostra: admin };
}
