/*
 * An operation is one query, mutation or subscription of the API. It is stated in two places: its field in
 * `schema/`, and its declaration in the file of the same name in this folder. The rest is derived from those two:
 *
 * - at run time, the method of `Rostra` and its sessions, the resolver, and the remote client's method;
 * - by `npm run codegen`, the method's type and doc comment, its input and result types, the validator of its
 *   input, and its entry in `docs/api-reference.md`.
 */
import type { ErrorCode } from '../model/errors.js';
import type { Methods } from '../model/methods.js';
import type { Connection } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import type { FieldKind } from '../runtime/input/field-kinds.js';
import { parseInput, type Parsed } from '../runtime/input/schemas.js';
import { parsePage, type ListKind, type ParsedPage } from '../runtime/paging.js';

export type OperationName = keyof Methods;

type Input<Name extends OperationName> = NonNullable<Parameters<Methods[Name]>[0]>;
type IsList<Name extends OperationName> =
  Awaited<ReturnType<Methods[Name]>> extends Connection<unknown> ? true : false;

/** What an operation's `run` is given. */
export interface Call<Name extends OperationName> {
  /** The operation's name, which a write records in the activity log. */
  readonly name: Name;
  readonly caller: Caller;
  /** The validated input. A bulk operation gets its inputs as `Items`. */
  readonly input: Parsed<Name>;
  /** For a list, the validated page. For any other operation, the method's second argument as it came. */
  readonly page: IsList<Name> extends true ? ParsedPage : unknown;
}

/** The codes that an operation can fail with, each with its cause. */
export type Throws = Readonly<Partial<Record<ErrorCode, string>>>;

/** What the SDL cannot say about an operation. */
export interface Declaration<Name extends OperationName> {
  /**
   * Authorizes the caller, and does the work. A directive in the SDL refuses early, but only over GraphQL, so `run`
   * must check the permission itself.
   */
  run(call: Call<Name>): ReturnType<Methods[Name]>;
  /** The errors of its own. Leave out bad input, an outage and a missing permission, which all operations share. */
  readonly throws?: Throws;
  /** An input for its documentation. The tests run it, on the data of `openExampleStore` in `test/support/acme.ts`. */
  readonly example?: Input<Name>;
  /** For a list: the kind of its cursors. */
  readonly cursor?: ListKind;
  /** The fields whose kind differs from `DEFAULT_KINDS`. A bulk operation takes those of its single form. */
  readonly fields?: { readonly [Field in keyof Input<Name>]?: FieldKind };
  /** Optional fields that may not be `undefined`, because leaving them out widens a removal. */
  readonly neverUndefined?: readonly (keyof Input<Name>)[];
  /** True if the method can be called with no input. */
  readonly optionalInput?: true;
  /** True if `run` validates its input itself, for speed. It then gets the input as `unknown`. */
  readonly parsesOwnInput?: true;
  /**
   * The name under which the input's TypeScript type is exported, or null for none. The default is the name of the
   * SDL's input type, and none for a field with plain arguments.
   */
  readonly inputType?: string | null;
}

export type Declarations<Name extends OperationName = OperationName> = {
  readonly [Each in Name]: Declaration<Each> &
    (IsList<Each> extends true ? { readonly cursor: ListKind } : unknown);
};

/** An operation as methods and resolvers call it. It validates its input, and never throws synchronously. */
export type Operation<Name extends OperationName> = (
  caller: Caller,
  input?: unknown,
  page?: unknown,
) => ReturnType<Methods[Name]>;

/** Gives each declaration the types of its name. A name that is not in the SDL is a compile error. */
export function defineOperations<Name extends OperationName>(
  declarations: Declarations<Name>,
): Declarations<Name> {
  return declarations;
}

export function toOperation<Name extends OperationName>(
  name: Name,
  declaration: Declaration<Name>,
): Operation<Name> {
  const { cursor, run } = declaration;
  // It is not an async function, which would add two turns of the microtask queue to each check.
  return (caller, rawInput, rawPage) => {
    try {
      const input = parseInput(caller, name, rawInput);
      const page = cursor ? parsePage(caller, cursor, rawPage) : rawPage;
      return run({ name, caller, input, page: page as Call<Name>['page'] });
    } catch (error) {
      return Promise.reject(error) as ReturnType<Methods[Name]>;
    }
  };
}
