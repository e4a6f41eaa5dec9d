import type { GraphQLSchema } from 'graphql';
import { quote } from '../../model/errors.js';
import type { Demand, Vocabulary } from '../../model/authorizer.js';
import { TENANT } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import { appliedTo, readExtension, type Applied, type Element } from './applied-directives.js';
import {
  DIRECTIVES,
  GUARDS,
  argumentsOf,
  directiveNames,
  skippedGuard,
  type DirectiveName,
} from './directive-names.js';
import type { Mistakes, Place } from './mistakes.js';
import { GLOBAL_SCOPE, parseTemplate, type Scope } from './parse-template.js';

/** A guard as it is written. Without `on`, its scope depends on where it comes to apply. */
export interface WrittenGuard {
  readonly place: Place;
  readonly demand: Demand;
  readonly scope: Scope | undefined;
  readonly omit: boolean;
}

/** What Rostra's directives say on one element of the schema. */
export interface Marks {
  readonly guards: WrittenGuard[];
  roleable: Scope | undefined;
  isPublic: boolean;
}

const MATCHES = { name: 'all', anyOf: 'any', allOf: 'all', atLeast: 'atLeast' } as const;

/** Reads and checks the directives of one schema. Equal demands and scopes come out as one object. */
export class MarkReader {
  readonly #schema: GraphQLSchema;
  readonly #names: ReadonlyMap<string, DirectiveName>;
  readonly #known: Record<'permission' | 'role' | 'type', ReadonlySet<string>> | undefined;
  readonly #mistakes: Mistakes;
  readonly #demands = new Map<string, Demand>();
  readonly #scopes = new Map<string, Scope | string>();

  constructor(schema: GraphQLSchema, prefix: string, vocabulary: Vocabulary | undefined, mistakes: Mistakes) {
    this.#schema = schema;
    this.#names = directiveNames(schema, prefix);
    this.#mistakes = mistakes;
    this.#known = vocabulary && {
      permission: new Set(vocabulary.permissions),
      role: new Set(vocabulary.roles),
      type: new Set(vocabulary.types),
    };
  }

  /** Undefined when the element has none of the directives. */
  read(element: Element, coordinate: string, allowed: readonly DirectiveName[]): Marks | undefined {
    for (const name of GUARDS) {
      if (element.extensions && name in element.extensions) {
        this.#mistakes.add(
          { coordinate },
          `extensions.${name} is not read. Write extensions: guards({ ${name}: … }).`,
        );
      }
    }
    let marks: Marks | undefined;
    const take = (directive: DirectiveName, applied: Applied): void => {
      const place = { coordinate, node: applied.node };
      if (!allowed.includes(directive))
        return this.#mistakes.add(place, `@${applied.name} has no effect here.`);
      marks ??= { guards: [], roleable: undefined, isPublic: false };
      this.#apply(directive, applied, place, marks);
    };
    for (const applied of appliedTo(element)) {
      const directive = this.#names.get(applied.name);
      const problem = directive ? undefined : skippedGuard(this.#schema, this.#names, applied);
      if (directive) take(directive, applied);
      else if (problem) this.#mistakes.add({ coordinate, node: applied.node }, problem);
    }
    for (const applied of readExtension(element, 'rostra')) {
      const directive = DIRECTIVES.find((name) => name === applied.name);
      const hint = directive ? '' : didYouMean(applied.name, DIRECTIVES);
      if (directive) take(directive, applied);
      else this.#mistakes.add({ coordinate }, `There is no directive ${quote(applied.name)}.${hint}`);
    }
    return marks;
  }

  #apply(directive: DirectiveName, { name, args }: Applied, place: Place, marks: Marks): void {
    const known = argumentsOf(directive);
    for (const key of Object.keys(args)) {
      if (known.includes(key)) continue;
      const hint = didYouMean(key, known) || ' If this directive is your own, use the prefix option.';
      this.#mistakes.add(place, `@${name} has no argument ${quote(key)}.${hint}`);
    }
    if (directive === 'public') {
      marks.isPublic = true;
    } else if (directive === 'roleable') {
      const scope = this.#scope(args.ref, 'ref', place);
      if (scope.paths.some((path) => path.root === 'args')) {
        this.#mistakes.add(
          place,
          `@${name} cannot use args: an object has one ref, whichever field gave it.`,
        );
      } else if (marks.roleable && marks.roleable !== scope) {
        this.#mistakes.add(place, `@${name} is given twice, with different refs.`);
      }
      marks.roleable = scope;
    } else {
      if (args.onDeny != null && args.onDeny !== 'ERROR' && args.onDeny !== 'OMIT') {
        this.#mistakes.add(place, `onDeny must be ERROR or OMIT, not ${quote(args.onDeny)}.`);
      }
      marks.guards.push({
        place,
        demand: this.#demand(directive, name, args, place),
        scope: args.on == null ? undefined : this.#scope(args.on, 'on', place),
        omit: args.onDeny === 'OMIT',
      });
    }
  }

  #demand(directive: DirectiveName, written: string, args: Applied['args'], place: Place): Demand {
    const kind = directive === 'roleIs' ? 'role' : 'permission';
    const forms = (Object.keys(MATCHES) as (keyof typeof MATCHES)[]).slice(0, kind === 'role' ? 4 : 3);
    const given = forms.filter((form) => args[form] != null);
    if (given.length !== 1)
      this.#mistakes.add(place, `@${written} needs exactly one of ${forms.join(', ')}.`);
    const names: string[] = [];
    for (const form of given) {
      const isList = form === 'anyOf' || form === 'allOf';
      const values: unknown[] = isList ? [args[form]].flat() : [args[form]];
      if (values.length === 0) this.#mistakes.add(place, `${form} is empty. Name at least one ${kind}.`);
      for (const value of values) {
        if (typeof value !== 'string') this.#mistakes.add(place, `${form} takes text, not ${quote(value)}.`);
        else names.push(value);
      }
    }
    for (const name of names) {
      this.#checkKnown(kind, name, place, `If it is created at run time, list it in runtimeNames.${kind}s.`);
    }
    const match = MATCHES[given[0] ?? 'name'];
    const key = JSON.stringify([kind, match, names]);
    if (!this.#demands.has(key)) {
      this.#demands.set(key, Object.freeze({ kind, match, names: Object.freeze(names) }) as Demand);
    }
    return this.#demands.get(key)!;
  }

  /** After a mistake it gives a stand-in, so that one mistake does not cause a train of others. */
  #scope(text: unknown, argument: string, place: Place): Scope {
    if (typeof text !== 'string') {
      this.#mistakes.add(place, `${argument} takes text, not ${quote(text)}.`);
      return GLOBAL_SCOPE;
    }
    const scope = this.#scopes.get(text) ?? parseTemplate(text);
    this.#scopes.set(text, scope);
    if (typeof scope === 'string') {
      this.#mistakes.add(place, scope);
      return GLOBAL_SCOPE;
    }
    if (scope.kind === 'tenant' || scope.type === TENANT) {
      this.#checkKnown('type', TENANT, place, 'The policy has tenancy off.');
    } else if (scope.type !== undefined) {
      this.#checkKnown('type', scope.type, place, "Declare it in the policy's types.");
    }
    return scope;
  }

  #checkKnown(kind: 'permission' | 'role' | 'type', name: string, place: Place, advice: string): void {
    const known = this.#known?.[kind];
    if (!known || known.has(name)) return;
    this.#mistakes.add(
      place,
      `There is no ${kind} ${quote(name)}.${didYouMean(name, known) || ` ${advice}`}`,
    );
  }
}
