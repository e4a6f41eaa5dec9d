import { healTypes } from '@graphql-tools/utils';
import {
  GraphQLInterfaceType,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLUnionType,
  isCompositeType,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  type GraphQLAbstractType,
  type GraphQLCompositeType,
  type GraphQLFieldConfig,
  type GraphQLNamedType,
  type GraphQLTypeResolver,
} from 'graphql';

export type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

/** The changes to make in the copy. Each method is given a type of the original schema. */
export interface SchemaChanges {
  /** May change `config`, which belongs to the copy. `config.type` still refers to the original's types. */
  editField(type: GraphQLObjectType, name: string, config: FieldConfig): void;
  getTypeResolver(type: GraphQLAbstractType): GraphQLTypeResolver<unknown, unknown> | null | undefined;
}

/**
 * Copies a schema's objects, interfaces and unions, which hold its resolvers. Scalars, enums and input types
 * are shared with the original.
 *
 * `mapSchema` would change what a schema does. It serializes and parses each default value again, which
 * alters the value unless the scalar's two functions are exact inverses. Like `rewireTypes`, it also
 * rebuilds each custom scalar from its config, so a subclass loses its own members.
 */
export function copySchema(schema: GraphQLSchema, changes: SchemaChanges): GraphQLSchema {
  const config = schema.toConfig();
  const copies: Record<string, GraphQLNamedType> = Object.create(null);
  for (const type of config.types) {
    if (isCompositeType(type) && !isIntrospectionType(type)) copies[type.name] = copyType(type, changes);
  }
  // The copies still refer to the original's types. This points them at each other.
  healTypes(copies, []);

  const getCopy = <Type extends GraphQLNamedType>(type: Type): Type => (copies[type.name] as Type) ?? type;
  return new GraphQLSchema({
    ...config,
    query: config.query && getCopy(config.query),
    mutation: config.mutation && getCopy(config.mutation),
    subscription: config.subscription && getCopy(config.subscription),
    types: config.types.map(getCopy),
  });
}

/**
 * `toConfig` returns the original's own arrays, and `healTypes` edits arrays in place, so they are
 * copied.
 */
function copyType(type: GraphQLCompositeType, changes: SchemaChanges): GraphQLCompositeType {
  if (isObjectType(type)) {
    const config = type.toConfig();
    for (const [name, field] of Object.entries(config.fields)) changes.editField(type, name, field);
    return new GraphQLObjectType({ ...config, interfaces: [...config.interfaces] });
  }
  const resolveType = changes.getTypeResolver(type);
  return isInterfaceType(type)
    ? new GraphQLInterfaceType({ ...type.toConfig(), interfaces: [...type.getInterfaces()], resolveType })
    : new GraphQLUnionType({ ...type.toConfig(), types: [...type.getTypes()], resolveType });
}
