import { Handle } from '../model/handle.js';
import type { Names } from '../model/inputs.js';
import type { Methods } from '../model/methods.js';
import { operations } from '../operations/index.js';
import type { Caller } from '../runtime/caller.js';

/** The property that holds the caller whom the methods act as. It is not exported from the package. */
export const CALLER: unique symbol = Symbol('rostra.caller');

/* eslint-disable @typescript-eslint/no-unsafe-declaration-merging, @typescript-eslint/no-empty-object-type --
   The loop below gives the class the methods that the interface declares. */
export interface LocalMethods<N extends Names> extends Methods<N> {}

/** Has a method for each operation. `Rostra` and `Session` extend it, and differ in whom they call as. */
export abstract class LocalMethods<N extends Names> {
  abstract get [CALLER](): Caller;

  /**
   * Returns shorthand for calls about one subject on one scope.
   *
   * @example
   * await rostra.on('project:42').for('user:ada').can('posts:read');
   */
  on(scope: string): { for(subject: string): Handle<N> } {
    return { for: (subject) => new Handle(this, subject, scope) };
  }
}

for (const [name, operation] of Object.entries(operations)) {
  const value = function (this: LocalMethods<Names>, input: unknown, page: unknown): unknown {
    return operation(this[CALLER], input, page);
  };
  Object.defineProperty(LocalMethods.prototype, name, { value, writable: true, configurable: true });
}
