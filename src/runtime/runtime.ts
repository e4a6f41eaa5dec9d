import type { CompiledPolicy } from '../engine/compiled-policy.js';
import type { Limits } from '../model/limits.js';
import type { Pruner } from '../store/prune.js';
import type { Store } from '../store/store.js';
import type { Inputs } from './input/schemas.js';
import type { ChangePoller } from './change-poller.js';

/** What one open Rostra consists of. */
export interface Runtime {
  readonly policy: CompiledPolicy;
  readonly store: Store;
  readonly limits: Limits;
  readonly inputs: Inputs;
  readonly changePoller: ChangePoller;
  readonly pruner: Pruner;
  /** Milliseconds since 1970. */
  readonly now: () => number;
}
