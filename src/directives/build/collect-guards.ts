import { getRootTypes } from '@graphql-tools/utils';
import {
  isIntrospectionType,
  isObjectType,
  type GraphQLInterfaceType,
  type GraphQLObjectType,
  type GraphQLSchema,
} from 'graphql';
import type { Vocabulary } from '../../model/authorizer.js';
import {
  orderGuards,
  type Field,
  type Guard,
  type GuardedField,
  type GuardedType,
  type InputValue,
} from '../execute/guard.js';
import { SERVICE_FIELD } from '../federation/federation-directives.js';
import { AnnotationReader, type Annotations } from './annotation-reader.js';
import type { SchemaElement } from './applied-directives.js';
import { bindGuard } from './bind-guard.js';
import { createGuardedInputFinder } from './guarded-inputs.js';
import type { MistakeCollector } from './mistakes.js';
import { readAnnotations } from './read-annotations.js';

/** A type that a guard can be written on: the object type itself, or one of its interfaces. */
type DeclaringType = GraphQLObjectType | GraphQLInterfaceType;

export interface SchemaGuards {
  /** The guarded object types, by name. */
  readonly types: ReadonlyMap<string, GuardedType>;
  readonly annotations: ReadonlyMap<SchemaElement, Annotations>;
}

const NO_INPUTS: GuardedField['inputs'] = new Map();

/**
 * Works out which guards apply to each object type and field, and adds whatever is wrong to `mistakes`.
 * Without a vocabulary, it accepts any name of a permission, a role or a type.
 */
export function collectGuards(
  schema: GraphQLSchema,
  prefix: string,
  vocabulary: Vocabulary | undefined,
  mistakes: MistakeCollector,
): SchemaGuards {
  const annotations = readAnnotations(schema, new AnnotationReader(schema, prefix, vocabulary, mistakes));
  const findGuardedInputs = createGuardedInputFinder(schema, annotations);
  const rootTypes = getRootTypes(schema);

  function collectTypeGuards(type: GraphQLObjectType): GuardedType {
    const isRoot = rootTypes.has(type);
    const owners: DeclaringType[] = [type, ...type.getInterfaces()];
    const inheritedRefs = [...new Set(owners.flatMap((owner) => annotations.get(owner)?.roleable ?? []))];

    const bindGuards = (element: SchemaElement | undefined, owner: DeclaringType, field?: Field): Guard[] => {
      const declared = element && annotations.get(element)?.guards;
      if (!declared) return [];
      const ownRef = annotations.get(owner)?.roleable ?? annotations.get(type)?.roleable;
      const binding = { type, isRoot, field, roleables: ownRef ? [ownRef] : inheritedRefs };
      return declared.map((guard) => bindGuard(guard, binding, mistakes));
    };

    const fields = new Map<string, GuardedField>();
    for (const field of Object.values(type.getFields())) {
      // A root type's guards apply to each of its fields. `_service` is exempt, because a gateway fetches
      // the SDL before anyone has logged in.
      const takesTypeGuards = isRoot && !(type === schema.getQueryType() && field.name === SERVICE_FIELD);
      const guards: Guard[] = [];
      for (const owner of owners) {
        if (takesTypeGuards) guards.push(...bindGuards(owner, owner, field));
        guards.push(...bindGuards(owner.getFields()[field.name], owner, field));
      }
      let inputs: Map<InputValue, readonly Guard[]> | undefined;
      for (const arg of field.args) {
        const argGuards = owners.flatMap((owner) => {
          const ownersArg = owner.getFields()[field.name]?.args.find(({ name }) => name === arg.name);
          return bindGuards(ownersArg, owner, field);
        });
        const inputFields = findGuardedInputs(arg.type);
        if (argGuards.length === 0 && inputFields.length === 0) continue;
        (inputs ??= new Map()).set(arg, argGuards);
        for (const input of inputFields) inputs.set(input, bindGuards(input, type, field));
      }
      if (guards.length > 0 || inputs) {
        fields.set(field.name, {
          definition: field,
          guards: orderGuards(guards),
          inputs: inputs ?? NO_INPUTS,
        });
      }
    }
    const guards = isRoot ? [] : orderGuards(owners.flatMap((owner) => bindGuards(owner, owner)));
    return { definition: type, isRoot, guards, fields };
  }

  const types = new Map<string, GuardedType>();
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || isIntrospectionType(type)) continue;
    const guarded = collectTypeGuards(type);
    if (guarded.guards.length > 0 || guarded.fields.size > 0) types.set(type.name, guarded);
  }
  for (const directive of schema.getDirectives()) {
    for (const { name, type, astNode } of directive.args) {
      if (findGuardedInputs(type).length === 0) continue;
      mistakes.add(
        { coordinate: `@${directive.name}(${name}:)`, node: astNode },
        `${type} has guarded fields, and no guard runs on a directive's arguments. Use another input type.`,
      );
    }
  }
  return { types, annotations };
}
