import {
  isIntrospectionType,
  isObjectType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import type { Vocabulary } from '../../model/authorizer.js';
import type { Element } from './applied-directives.js';
import { bind, inOrder, type Guard } from './bind-guard.js';
import { guardedInputs } from './guarded-inputs.js';
import { MarkReader, type Marks } from './annotation-reader.js';
import type { Mistakes } from './mistakes.js';
import { readMarks } from './read-annotations.js';

export type Input = GraphQLArgument | GraphQLInputField;
type Owner = GraphQLObjectType | GraphQLInterfaceType;

export interface FieldPlan {
  readonly field: GraphQLField<unknown, unknown>;
  /** Its own, its interfaces', and on a root type the type's. */
  readonly guards: readonly Guard[];
  /** The arguments and input fields that are guarded, or (with no guards) lead to one that is. */
  readonly inputs: ReadonlyMap<Input, readonly Guard[]>;
}

export interface TypePlan {
  readonly type: GraphQLObjectType;
  readonly isRoot: boolean;
  /** Run on each object, wherever it is returned. */
  readonly guards: readonly Guard[];
  /** Only the fields that have a guard of some kind. */
  readonly fields: ReadonlyMap<string, FieldPlan>;
}

export interface Plan {
  /** By name; only the object types that have a guard of some kind. */
  readonly types: ReadonlyMap<string, TypePlan>;
  readonly marks: ReadonlyMap<Element, Marks>;
}

const NO_INPUTS: FieldPlan['inputs'] = new Map();

/** Works out which guards apply to each object type and field. Without a vocabulary, any name passes. */
export function planGuards(
  schema: GraphQLSchema,
  prefix: string,
  vocabulary: Vocabulary | undefined,
  mistakes: Mistakes,
): Plan {
  const marks = readMarks(schema, new MarkReader(schema, prefix, vocabulary, mistakes));
  const inputsIn = guardedInputs(schema, marks);
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];

  function planType(type: GraphQLObjectType): TypePlan {
    const isRoot = roots.includes(type);
    const owners: Owner[] = [type, ...type.getInterfaces()];
    const inherited = [...new Set(owners.flatMap((owner) => marks.get(owner)?.roleable ?? []))];

    const guardsOn = (element: Element | undefined, owner: Owner, field?: FieldPlan['field']): Guard[] => {
      const written = element && marks.get(element)?.guards;
      if (!written) return [];
      const own = marks.get(owner)?.roleable ?? marks.get(type)?.roleable;
      const binding = { type, isRoot, field, roleables: own ? [own] : inherited };
      return written.map((guard) => bind(guard, binding, mistakes));
    };

    const fields = new Map<string, FieldPlan>();
    for (const field of Object.values(type.getFields())) {
      // A gateway fetches the SDL before anyone has logged in.
      const takesTypeGuards = isRoot && !(type === roots[0] && field.name === '_service');
      const guards: Guard[] = [];
      for (const owner of owners) {
        if (takesTypeGuards) guards.push(...guardsOn(owner, owner, field));
        guards.push(...guardsOn(owner.getFields()[field.name], owner, field));
      }
      let inputs: Map<Input, readonly Guard[]> | undefined;
      for (const arg of field.args) {
        const own = owners.flatMap((owner) => {
          const declared = owner.getFields()[field.name]?.args.find(({ name }) => name === arg.name);
          return guardsOn(declared, owner, field);
        });
        const inner = inputsIn(arg.type);
        if (own.length === 0 && inner.length === 0) continue;
        (inputs ??= new Map()).set(arg, own);
        for (const input of inner) inputs.set(input, guardsOn(input, type, field));
      }
      if (guards.length > 0 || inputs) {
        fields.set(field.name, { field, guards: inOrder(guards), inputs: inputs ?? NO_INPUTS });
      }
    }
    const guards = isRoot ? [] : inOrder(owners.flatMap((owner) => guardsOn(owner, owner)));
    return { type, isRoot, guards, fields };
  }

  const types = new Map<string, TypePlan>();
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    const plan = planType(type);
    if (plan.guards.length > 0 || plan.fields.size > 0) types.set(type.name, plan);
  }
  for (const directive of schema.getDirectives()) {
    for (const { name, type, astNode } of directive.args) {
      if (inputsIn(type).length === 0) continue;
      mistakes.add(
        { coordinate: `@${directive.name}(${name}:)`, node: astNode },
        `${type} has guarded fields, and no guard runs on a directive's arguments. Use another input type.`,
      );
    }
  }
  return { types, marks };
}
