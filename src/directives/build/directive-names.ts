import type { GraphQLSchema } from 'graphql';
import { didYouMean } from '../../model/suggest.js';
import { appliedTo, type Applied } from './applied-directives.js';

export const GUARDS = ['hasPermission', 'roleIs'] as const;
export const DIRECTIVES = [...GUARDS, 'roleable', 'public'] as const;
export type DirectiveName = (typeof DIRECTIVES)[number];

/** What this schema calls each of Rostra's directives. */
export function directiveNames(schema: GraphQLSchema, prefix: string): Map<string, DirectiveName> {
  const names = new Map<string, DirectiveName>();
  for (const directive of DIRECTIVES) {
    const own = prefix + directive;
    const { renamed, namespaced } = linkedNames(schema, own);
    for (const name of [...renamed, ...namespaced]) names.set(name, directive);
    // A rename frees the name for another directive, but Rostra's own definition under it still counts.
    const isFreed = renamed.length > 0 && schema.getDirective(own) && !isShapedLike(schema, own, directive);
    if (!isFreed) names.set(own, directive);
  }
  return names;
}

/** The other names that `@link` gives a directive. Any URL counts, since a skipped guard is an open door. */
export function linkedNames(
  schema: GraphQLSchema,
  name: string,
): { renamed: string[]; namespaced: string[] } {
  const renamed: string[] = [];
  const namespaced: string[] = [];
  for (const { args } of appliedTo(schema)) {
    // `@link` can itself be renamed, so it is known by its `url`.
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

const SIGNATURES: Readonly<Record<DirectiveName, string>> = {
  hasPermission: 'allOf anyOf name on onDeny',
  roleIs: 'allOf anyOf atLeast name on onDeny',
  roleable: 'ref',
  public: '',
};

/** Whether the schema defines `name` with just the arguments of one of Rostra's directives. */
function isShapedLike(schema: GraphQLSchema, name: string, directive: DirectiveName): boolean {
  const args = schema.getDirective(name)?.args.map((arg) => arg.name);
  return args?.sort().join(' ') === SIGNATURES[directive];
}

export function argumentsOf(directive: DirectiveName): string[] {
  return SIGNATURES[directive].split(' ').filter(Boolean);
}

/** Says so if an unknown directive was meant as a guard: its prefix forgotten, or its name misspelt. */
export function skippedGuard(
  schema: GraphQLSchema,
  names: ReadonlyMap<string, DirectiveName>,
  { name, args }: Applied,
): string | undefined {
  if (!['name', 'anyOf', 'allOf', 'atLeast'].some((form) => form in args)) return undefined;
  const isDefined = schema.getDirective(name) != null;
  const guardNames = [...names.keys()].filter((known) => GUARDS.some((guard) => guard === names.get(known)));
  const hint = isDefined ? '' : didYouMean(name, guardNames);
  if (
    !hint &&
    !GUARDS.some((guard) => (isDefined ? isShapedLike(schema, name, guard) : name.endsWith(guard)))
  ) {
    return undefined;
  }
  const advice = hint || ' Check the prefix option, or import it under this name with @link.';
  return `@${name} looks like a guard, but would not be enforced.${advice}`;
}
