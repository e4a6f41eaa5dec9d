interface GuardOptions {
  readonly on?: string;
  readonly onDeny?: 'ERROR' | 'OMIT';
}

type OneOf<Forms> = {
  [Form in keyof Forms]: Pick<Forms, Form> & { readonly [Other in Exclude<keyof Forms, Form>]?: never };
}[keyof Forms];

interface NameForms {
  readonly name: string;
  readonly anyOf: readonly string[];
  readonly allOf: readonly string[];
}

type Repeatable<Args> = Args | readonly Args[];

/** The directives as a code-first schema writes them. */
export interface RostraDirectives {
  readonly hasPermission?: Repeatable<OneOf<NameForms> & GuardOptions>;
  readonly roleIs?: Repeatable<OneOf<NameForms & { readonly atLeast: string }> & GuardOptions>;
  readonly roleable?: { readonly ref: string };
  readonly public?: Record<string, never>;
}

/**
 * The `extensions` of a guarded type, field, argument or input field. They have a key of their own,
 * so they need no prefix, and a plugin that rewrites `extensions.directives` cannot drop them.
 */
export function guards(directives: RostraDirectives): { rostra: RostraDirectives } {
  return { rostra: directives };
}
