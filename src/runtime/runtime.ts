import type { CompiledPolicy } from '../engine/compiled-policy.js';
import type { Limits } from '../model/limits.js';
import type { Pruner } from '../store/prune.js';
import type { Store } from '../store/store.js';
import type { ChangePoller } from './change-poller.js';
import type { InputSchemas } from './input/schemas.js';

/** The long-lived parts of one open Rostra, which all its requests share. */
export interface Runtime {
  readonly policy: CompiledPolicy;
  readonly store: Store;
  readonly limits: Limits;
  readonly inputSchemas: InputSchemas;
  readonly changePoller: ChangePoller;
  readonly pruner: Pruner;
  /** The time, in milliseconds since 1970. */
  readonly now: () => number;
}
