import type { GraphQLSchema } from 'graphql';
import { didYouMean } from '../../model/suggest.js';
import { readDirectives, type AppliedDirective } from './applied-directives.js';

export const GUARD_DIRECTIVES = ['hasPermission', 'roleIs'] as const;
export const DIRECTIVES = [...GUARD_DIRECTIVES, 'roleable', 'public'] as const;
export type DirectiveName = (typeof DIRECTIVES)[number];

/** Maps each name that this schema may use for one of Rostra's directives to that directive. */
export function mapDirectiveNames(schema: GraphQLSchema, prefix: string): Map<string, DirectiveName> {
  const names = new Map<string, DirectiveName>();
  for (const directive of DIRECTIVES) {
    const own = prefix + directive;
    const { renamed, namespaced } = findLinkedNames(schema, own);
    for (const name of [...renamed, ...namespaced]) names.set(name, directive);
    // After a rename, the schema may define a directive of its own under the old name. If that definition
    // has Rostra's arguments, it is still taken to be Rostra's.
    const isFreed =
      renamed.length > 0 && schema.getDirective(own) && !hasSameArguments(schema, own, directive);
    if (!isFreed) names.set(own, directive);
  }
  return names;
}

/**
 * Returns the other names that `@link` gives a directive. A link to any URL counts, because a guard that
 * is not recognized would not be enforced.
 */
export function findLinkedNames(
  schema: GraphQLSchema,
  name: string,
): { renamed: string[]; namespaced: string[] } {
  const renamed: string[] = [];
  const namespaced: string[] = [];
  for (const { args } of readDirectives(schema)) {
    // `@link` can itself be renamed, so it is recognized by its `url` argument.
    if (typeof args.url !== 'string') continue;
    const namespace = args.as ?? /([^/]+)(?:\/v\d+\.\d+)\/?(?:[?#].*)?$/.exec(args.url)?.[1];
    namespaced.push(`${String(namespace ?? args.url.split('/').findLast(Boolean))}__${name}`);
    for (const item of [args.import ?? []].flat() as ({ name?: unknown; as?: unknown } | null)[]) {
      if (item?.name === `@${name}` && typeof item.as === 'string' && item.as !== item.name) {
        renamed.push(item.as.replace(/^@/, ''));
      }
    }
  }
  return { renamed, namespaced };
}

/** The names of each directive's arguments, in alphabetical order. */
const SIGNATURES: Readonly<Record<DirectiveName, string>> = {
  hasPermission: 'allOf anyOf name on onDeny',
  roleIs: 'allOf anyOf atLeast name on onDeny',
  roleable: 'ref',
  public: '',
};

/** Whether the schema defines `name` with exactly the arguments of this directive of Rostra's. */
function hasSameArguments(schema: GraphQLSchema, name: string, directive: DirectiveName): boolean {
  const args = schema.getDirective(name)?.args.map((arg) => arg.name);
  return args?.sort().join(' ') === SIGNATURES[directive];
}

export function getArgumentNames(directive: DirectiveName): string[] {
  return SIGNATURES[directive].split(' ').filter(Boolean);
}

/** Returns a message if an unknown directive looks like a guard with a wrong prefix or a misspelt name. */
export function detectSkippedGuard(
  schema: GraphQLSchema,
  names: ReadonlyMap<string, DirectiveName>,
  { name, args }: AppliedDirective,
): string | undefined {
  if (!['name', 'anyOf', 'allOf', 'atLeast'].some((form) => form in args)) return undefined;
  const isDefined = schema.getDirective(name) != null;
  const guardNames = [...names.keys()].filter((known) =>
    GUARD_DIRECTIVES.some((guard) => guard === names.get(known)),
  );
  const hint = isDefined ? '' : didYouMean(name, guardNames);
  if (
    !hint &&
    !GUARD_DIRECTIVES.some((guard) =>
      isDefined ? hasSameArguments(schema, name, guard) : name.endsWith(guard),
    )
  ) {
    return undefined;
  }
  const advice = hint || ' Check the prefix option, or import it under this name with @link.';
  return `@${name} looks like a guard, but would not be enforced.${advice}`;
}
