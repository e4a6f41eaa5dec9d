import type {
  GraphQLArgument,
  GraphQLField,
  GraphQLFieldResolver,
  GraphQLInputField,
  GraphQLObjectType,
} from 'graphql';
import type { Demand } from '../../model/authorizer.js';
import type { ScopeTemplate } from './scope-template.js';

export type Resolver = GraphQLFieldResolver<unknown, unknown>;
export type Field = GraphQLField<unknown, unknown>;
export type InputValue = GraphQLArgument | GraphQLInputField;

/**
 * One `@hasPermission` or `@roleIs`, as it applies to one object type or to one of its fields.
 * Within a schema, equal demands are one object, and so are equal templates, so `===` compares them.
 */
export interface Guard {
  /** Where the directive is written, such as `Project.budget`. */
  readonly coordinate: string;
  readonly demand: Demand;
  readonly template: ScopeTemplate;
  /** True when a denial hides the value and gives no error. */
  readonly omit: boolean;
}

export interface GuardedField {
  readonly definition: Field;
  /** The field's own guards and those of its interfaces. A root field also has those of its type. */
  readonly guards: readonly Guard[];
  /** The guards of arguments and input fields. An empty list marks one that only contains a guarded field. */
  readonly inputs: ReadonlyMap<InputValue, readonly Guard[]>;
}

/** An object type that has a guard on itself, or on a field, an argument or an input field. */
export interface GuardedType {
  readonly definition: GraphQLObjectType;
  /** True for the query, mutation and subscription types. */
  readonly isRoot: boolean;
  /** These run on each object of the type, whichever field returns it. */
  readonly guards: readonly Guard[];
  /** The guarded fields, by name. */
  readonly fields: ReadonlyMap<string, GuardedField>;
}

/** Whether two guards make the same demand on the same scope. */
export function isSameCheck(a: Guard, b: Guard): boolean {
  return a.demand === b.demand && a.template === b.template;
}

/** Removes duplicates, and puts OMIT guards first, so that no error reveals what an OMIT guard would hide. */
export function orderGuards(guards: readonly Guard[]): readonly Guard[] {
  if (guards.length < 2) return guards;
  return guards
    .toSorted((a, b) => Number(b.omit) - Number(a.omit))
    .filter((guard, index, all) => all.findIndex((other) => isSameCheck(guard, other)) === index);
}
