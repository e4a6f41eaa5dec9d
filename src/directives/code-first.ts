interface GuardOptions {
  /**
   * The scope to check: `global`, `tenant`, or a template such as `project:{args.id}`. The default is the
   * type's `roleable` ref. On a root field it is the session's tenant, or `global` if there is none.
   */
  readonly on?: string;
  /**
   * `ERROR`, the default, gives null and an error. `OMIT` gives only null, or drops the object from its
   * list.
   */
  readonly onDeny?: 'ERROR' | 'OMIT';
}

/** Allows exactly one of the properties of `Forms`. */
type OneOf<Forms> = {
  [Form in keyof Forms]: Pick<Forms, Form> & { readonly [Other in Exclude<keyof Forms, Form>]?: never };
}[keyof Forms];

interface NameForms {
  /** The viewer must have this permission or role. */
  readonly name: string;
  /** The viewer must have at least one of these. */
  readonly anyOf: readonly string[];
  /** The viewer must have all of these. */
  readonly allOf: readonly string[];
}

type Repeatable<Args> = Args | readonly Args[];

/** Rostra's directives, as a code-first schema passes them to `guards`. */
export interface RostraDirectives {
  /**
   * Requires permissions. Give exactly one of `name`, `anyOf` and `allOf`. In a list, every guard must
   * pass.
   */
  readonly hasPermission?: Repeatable<OneOf<NameForms> & GuardOptions>;
  /**
   * Requires roles. Give exactly one of `name`, `anyOf`, `allOf` and `atLeast`. In a list, every guard
   * must pass.
   */
  readonly roleIs?: Repeatable<
    OneOf<
      NameForms & {
        /** The viewer must hold a role whose level is at least this role's. */
        readonly atLeast: string;
      }
    > &
      GuardOptions
  >;
  /** Gives a type or an interface the scope that its guards use when they have no `on`. */
  readonly roleable?: {
    /** A template for an object's ref, such as `project:{self.id}`. */
    readonly ref: string;
  };
  /** Tells `coverage` that a field, or each field of a type, is meant to be open. It lifts no guard. */
  readonly public?: Record<string, never>;
}

/**
 * Returns the `extensions` that guard a type, interface, field, argument or input field in a code-first
 * schema. They are stored under a key of their own, so they need no prefix, and a plugin that rewrites
 * `extensions.directives` cannot drop them. They are validated later, by `protect`.
 *
 * @example
 * builder.objectRef<Project>('Project').implement({
 *   extensions: guards({ roleable: { ref: 'project:{self.id}' } }),
 *   fields: (t) => ({
 *     budget: t.exposeInt('budget', { extensions: guards({ hasPermission: { name: 'budget:read' } }) }),
 *   }),
 * });
 */
export function guards(directives: RostraDirectives): { rostra: RostraDirectives } {
  return { rostra: directives };
}
