import {
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  type GraphQLSchema,
} from 'graphql';
import type { SchemaElement } from './applied-directives.js';
import { DIRECTIVES, type DirectiveName } from './directive-names.js';
import type { AnnotationReader, Annotations } from './annotation-reader.js';

const ON_INPUT: readonly DirectiveName[] = ['hasPermission', 'roleIs'];
const ON_FIELD: readonly DirectiveName[] = [...ON_INPUT, 'public'];
const ON_INTERFACE: readonly DirectiveName[] = [...ON_INPUT, 'roleable'];

/** Reads every element, including those where no guard can run, so that a guard there is reported. */
export function readAnnotations(
  schema: GraphQLSchema,
  reader: AnnotationReader,
): Map<SchemaElement, Annotations> {
  const all = new Map<SchemaElement, Annotations>();
  const read = (element: SchemaElement, coordinate: string, allowed: readonly DirectiveName[] = []): void => {
    const annotations = reader.read(element, coordinate, allowed);
    if (annotations) all.set(element, annotations);
  };

  read(schema, 'schema');
  for (const directive of schema.getDirectives()) {
    for (const arg of directive.args) read(arg, `@${directive.name}(${arg.name}:)`);
  }
  for (const type of Object.values(schema.getTypeMap())) {
    if (isIntrospectionType(type)) continue;
    if (isObjectType(type) || isInterfaceType(type)) {
      read(type, type.name, isObjectType(type) ? DIRECTIVES : ON_INTERFACE);
      for (const field of Object.values(type.getFields())) {
        read(field, `${type.name}.${field.name}`, ON_FIELD);
        for (const arg of field.args) read(arg, `${type.name}.${field.name}(${arg.name}:)`, ON_INPUT);
      }
      continue;
    }
    read(type, type.name);
    if (isInputObjectType(type)) {
      for (const field of Object.values(type.getFields()))
        read(field, `${type.name}.${field.name}`, ON_INPUT);
    } else if (isEnumType(type)) {
      for (const value of type.getValues()) read(value, `${type.name}.${value.name}`);
    }
  }
  return all;
}
