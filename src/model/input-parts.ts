/* The hand-written types from which `inputs.generated.ts` is built. */

/** The names that a policy declares. With a typed policy, any other name is a compile error. */
export interface Names {
  /** The permissions, CRUD names and aliases. */
  readonly permission: string;
  /** The roles. */
  readonly role: string;
}

/** Makes each field optional. An optional field may also be null, as it may in GraphQL. */
export type Optional<Fields> = { readonly [Field in keyof Fields]?: Fields[Field] | null | undefined };

/** An input with some required fields, and some optional ones. */
export type Input<Required, Rest = unknown> = Readonly<Required> & Optional<Rest>;

/** A `Date`, or RFC 3339 text with an offset. */
export type Instant = Date | string;

/** A name of the policy, or a wildcard. */
export type Pattern<N extends Names> = N['permission'] | '*' | `${string}:*`;

/** One line of a role's `allow` or `forbid`: a permission, or a permission with a CEL condition in `when`. */
export type RuleInput = string | Input<{ permission: string }, { when: string }>;
