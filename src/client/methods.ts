import { Handle } from '../model/handle.js';
import type { Names } from '../model/inputs.js';
import { OPERATION_NAMES, type Methods } from '../model/methods.js';
import { unauthenticated } from '../model/refusal.js';
import type { RemoteChecker } from './checker.js';
import type { ChangeStreams } from './changes.js';
import * as checks from './checks.js';
import type { SessionIdentity } from './identity.js';
import type { ApiClient } from './api-client.js';

/** What a client and its sessions share. */
export interface Remote {
  readonly apiClient: ApiClient;
  readonly checker: RemoteChecker;
  readonly streams: ChangeStreams;
}

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   The static block gives the class the methods that the interface declares. */
export interface RemoteMethods<N extends Names> extends Methods<N> {}

/** Every operation as a method that a server answers. */
export abstract class RemoteMethods<N extends Names> {
  readonly #remote: Remote;
  readonly #identity: SessionIdentity | undefined;

  protected constructor(remote: Remote, identity?: SessionIdentity) {
    this.#remote = remote;
    this.#identity = identity;
  }

  /**
   * Returns shorthand for calls about one subject on one scope.
   *
   * @example
   * await rostra.on('project:42').for('user:ada').can('posts:read');
   */
  on(scope: string): { for(subject: string): Handle<N> } {
    return { for: (subject) => new Handle(this, subject, scope) };
  }

  async #run(name: string, input: unknown, page: unknown): Promise<unknown> {
    const { apiClient, checker, streams } = this.#remote;
    const identity = this.#identity;
    if (identity?.subject === null) {
      if (name === 'viewer') return null;
      throw unauthenticated();
    }
    if (name === 'check' || name === 'checkMany' || name === 'hasRole')
      return checks[name](checker, identity, input);
    return name === 'changes'
      ? streams.open(input, page, identity)
      : apiClient.call(name, input, page, identity);
  }

  static {
    for (const name of Object.values(OPERATION_NAMES).flat()) {
      const value = function (this: RemoteMethods<Names>, input: unknown, page: unknown): unknown {
        return this.#run(name, input, page);
      };
      Object.defineProperty(this.prototype, name, { value, writable: true, configurable: true });
    }
  }
}
