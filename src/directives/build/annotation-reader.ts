import type { GraphQLSchema } from 'graphql';
import { quote } from '../../model/errors.js';
import type { Demand, Vocabulary } from '../../model/authorizer.js';
import { TENANT } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import type { ScopeTemplate } from '../execute/scope-template.js';
import {
  readDirectives,
  readExtensionDirectives,
  type AppliedDirective,
  type SchemaElement,
} from './applied-directives.js';
import {
  DIRECTIVES,
  GUARD_DIRECTIVES,
  getArgumentNames,
  mapDirectiveNames,
  detectSkippedGuard,
  type DirectiveName,
} from './directive-names.js';
import type { MistakeCollector, SchemaPosition } from './mistakes.js';
import { GLOBAL_TEMPLATE, parseTemplate } from './parse-template.js';

/** A guard as it is written in the schema, before `bindGuard` applies it to an object type. */
export interface DeclaredGuard {
  readonly position: SchemaPosition;
  readonly demand: Demand;
  /** Undefined when the guard has no `on`. */
  readonly template: ScopeTemplate | undefined;
  readonly omit: boolean;
}

/** What Rostra's directives say on one element of the schema. */
export interface Annotations {
  readonly guards: DeclaredGuard[];
  roleable: ScopeTemplate | undefined;
  isPublic: boolean;
}

const MATCH_BY_ARGUMENT = { name: 'all', anyOf: 'any', allOf: 'all', atLeast: 'atLeast' } as const;

/**
 * Reads and validates the directives of one schema. It returns one object for equal demands, and one for
 * equal templates, because results are remembered by the identity of these objects.
 */
export class AnnotationReader {
  readonly #schema: GraphQLSchema;
  readonly #names: ReadonlyMap<string, DirectiveName>;
  readonly #knownNames: Record<'permission' | 'role' | 'type', ReadonlySet<string>> | undefined;
  readonly #mistakes: MistakeCollector;
  readonly #demands = new Map<string, Demand>();
  /** A string is the message for a text that could not be parsed. */
  readonly #templates = new Map<string, ScopeTemplate | string>();

  constructor(
    schema: GraphQLSchema,
    prefix: string,
    vocabulary: Vocabulary | undefined,
    mistakes: MistakeCollector,
  ) {
    this.#schema = schema;
    this.#names = mapDirectiveNames(schema, prefix);
    this.#mistakes = mistakes;
    this.#knownNames = vocabulary && {
      permission: new Set(vocabulary.permissions),
      role: new Set(vocabulary.roles),
      type: new Set(vocabulary.types),
    };
  }

  /** Returns undefined if the element has none of Rostra's directives. One outside `allowed` is a mistake. */
  read(
    element: SchemaElement,
    coordinate: string,
    allowed: readonly DirectiveName[],
  ): Annotations | undefined {
    for (const name of GUARD_DIRECTIVES) {
      if (element.extensions && name in element.extensions) {
        this.#mistakes.add(
          { coordinate },
          `extensions.${name} is not read. Write extensions: guards({ ${name}: … }).`,
        );
      }
    }
    let annotations: Annotations | undefined;
    const accept = (directive: DirectiveName, applied: AppliedDirective): void => {
      const position = { coordinate, node: applied.node };
      if (!allowed.includes(directive))
        return this.#mistakes.add(position, `@${applied.name} has no effect here.`);
      annotations ??= { guards: [], roleable: undefined, isPublic: false };
      this.#addDirective(directive, applied, position, annotations);
    };
    for (const applied of readDirectives(element)) {
      const directive = this.#names.get(applied.name);
      const problem = directive ? undefined : detectSkippedGuard(this.#schema, this.#names, applied);
      if (directive) accept(directive, applied);
      else if (problem) this.#mistakes.add({ coordinate, node: applied.node }, problem);
    }
    for (const applied of readExtensionDirectives(element, 'rostra')) {
      const directive = DIRECTIVES.find((name) => name === applied.name);
      const hint = directive ? '' : didYouMean(applied.name, DIRECTIVES);
      if (directive) accept(directive, applied);
      else this.#mistakes.add({ coordinate }, `There is no directive ${quote(applied.name)}.${hint}`);
    }
    return annotations;
  }

  #addDirective(
    directive: DirectiveName,
    { name, args }: AppliedDirective,
    position: SchemaPosition,
    annotations: Annotations,
  ): void {
    const known = getArgumentNames(directive);
    for (const key of Object.keys(args)) {
      if (known.includes(key)) continue;
      const hint = didYouMean(key, known) || ' If this directive is your own, use the prefix option.';
      this.#mistakes.add(position, `@${name} has no argument ${quote(key)}.${hint}`);
    }
    if (directive === 'public') {
      annotations.isPublic = true;
    } else if (directive === 'roleable') {
      const template = this.#readTemplate(args.ref, 'ref', position);
      if (template.paths.some((path) => path.root === 'args')) {
        this.#mistakes.add(
          position,
          `@${name} cannot use args: an object has one ref, whichever field gave it.`,
        );
      } else if (annotations.roleable && annotations.roleable !== template) {
        this.#mistakes.add(position, `@${name} is given twice, with different refs.`);
      }
      annotations.roleable = template;
    } else {
      if (args.onDeny != null && args.onDeny !== 'ERROR' && args.onDeny !== 'OMIT') {
        this.#mistakes.add(position, `onDeny must be ERROR or OMIT, not ${quote(args.onDeny)}.`);
      }
      annotations.guards.push({
        position,
        demand: this.#readDemand(directive, name, args, position),
        template: args.on == null ? undefined : this.#readTemplate(args.on, 'on', position),
        omit: args.onDeny === 'OMIT',
      });
    }
  }

  #readDemand(
    directive: DirectiveName,
    writtenName: string,
    args: AppliedDirective['args'],
    position: SchemaPosition,
  ): Demand {
    const kind = directive === 'roleIs' ? 'role' : 'permission';
    const forms = (Object.keys(MATCH_BY_ARGUMENT) as (keyof typeof MATCH_BY_ARGUMENT)[]).slice(
      0,
      kind === 'role' ? 4 : 3,
    );
    const given = forms.filter((form) => args[form] != null);
    if (given.length !== 1)
      this.#mistakes.add(position, `@${writtenName} needs exactly one of ${forms.join(', ')}.`);
    const names: string[] = [];
    for (const form of given) {
      const isList = form === 'anyOf' || form === 'allOf';
      const values: unknown[] = isList ? [args[form]].flat() : [args[form]];
      if (values.length === 0) this.#mistakes.add(position, `${form} is empty. Name at least one ${kind}.`);
      for (const value of values) {
        if (typeof value !== 'string')
          this.#mistakes.add(position, `${form} takes text, not ${quote(value)}.`);
        else names.push(value);
      }
    }
    for (const name of names) {
      this.#validateName(
        kind,
        name,
        position,
        `If it is created at run time, list it in runtimeNames.${kind}s.`,
      );
    }
    const match = MATCH_BY_ARGUMENT[given[0] ?? 'name'];
    const key = JSON.stringify([kind, match, names]);
    if (!this.#demands.has(key)) {
      this.#demands.set(key, Object.freeze({ kind, match, names: Object.freeze(names) }) as Demand);
    }
    return this.#demands.get(key)!;
  }

  /**
   * After a mistake this returns `global`, so that one mistake does not cause others. The schema is
   * still refused.
   */
  #readTemplate(text: unknown, argument: string, position: SchemaPosition): ScopeTemplate {
    if (typeof text !== 'string') {
      this.#mistakes.add(position, `${argument} takes text, not ${quote(text)}.`);
      return GLOBAL_TEMPLATE;
    }
    const template = this.#templates.get(text) ?? parseTemplate(text);
    this.#templates.set(text, template);
    if (typeof template === 'string') {
      this.#mistakes.add(position, template);
      return GLOBAL_TEMPLATE;
    }
    if (template.kind === 'tenant' || template.type === TENANT) {
      this.#validateName('type', TENANT, position, 'The policy has tenancy off.');
    } else if (template.type !== undefined) {
      this.#validateName('type', template.type, position, "Declare it in the policy's types.");
    }
    return template;
  }

  #validateName(
    kind: 'permission' | 'role' | 'type',
    name: string,
    position: SchemaPosition,
    advice: string,
  ): void {
    const known = this.#knownNames?.[kind];
    if (!known || known.has(name)) return;
    this.#mistakes.add(
      position,
      `There is no ${kind} ${quote(name)}.${didYouMean(name, known) || ` ${advice}`}`,
    );
  }
}
