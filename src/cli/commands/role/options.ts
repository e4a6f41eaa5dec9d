import type { JsonOption } from '../../output.js';
import type { RankOptions } from './levels.js';

/** The flags of `rostra role create`. */
export interface CreateRoleOptions extends JsonOption, RankOptions {
  policy: string;
  title?: string;
  description?: string;
  allow?: string[];
  forbid?: string[];
  includes?: string[];
  type?: string[];
  bypass?: boolean;
  suspends?: boolean;
  dryRun?: boolean;
}
