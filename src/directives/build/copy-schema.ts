import {
  GraphQLInterfaceType,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLUnionType,
  isIntrospectionType,
  type GraphQLAbstractType,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigMap,
  type GraphQLNamedType,
  type GraphQLType,
  type GraphQLTypeResolver,
} from 'graphql';

export type FieldConfig = GraphQLFieldConfig<unknown, unknown>;

export interface Changes {
  /** May change `config`, which is the copy's own. Its `type` is still the original's. */
  field(type: GraphQLObjectType, name: string, config: FieldConfig): void;
  resolveType(type: GraphQLAbstractType): GraphQLTypeResolver<unknown, unknown> | null | undefined;
}

/**
 * Copies the types that hold resolvers, in one pass. Scalars, enums and inputs are shared with the
 * original, so default values are not serialized and parsed again, as `mapSchema` would do.
 */
export function copySchema(schema: GraphQLSchema, changes: Changes): GraphQLSchema {
  const copies = new Map<GraphQLType, GraphQLType>();

  function copyOf<Type extends GraphQLType>(type: Type): Type {
    if (type instanceof GraphQLNonNull) return new GraphQLNonNull(copyOf(type.ofType)) as Type;
    if (type instanceof GraphQLList) return new GraphQLList(copyOf(type.ofType)) as Type;
    return (copies.get(type) ?? type) as Type;
  }

  function rewire(fields: GraphQLFieldConfigMap<unknown, unknown>, owner?: GraphQLObjectType): typeof fields {
    for (const [name, config] of Object.entries(fields)) {
      if (owner) changes.field(owner, name, config);
      config.type = copyOf(config.type);
    }
    return fields;
  }

  function copy(type: GraphQLNamedType): GraphQLNamedType {
    if (type instanceof GraphQLObjectType && !isIntrospectionType(type)) {
      const config = type.toConfig();
      return new GraphQLObjectType({
        ...config,
        interfaces: () => config.interfaces.map(copyOf),
        fields: () => rewire(config.fields, type),
      });
    }
    if (type instanceof GraphQLInterfaceType) {
      const config = type.toConfig();
      return new GraphQLInterfaceType({
        ...config,
        interfaces: () => config.interfaces.map(copyOf),
        fields: () => rewire(config.fields),
        resolveType: changes.resolveType(type),
      });
    }
    if (type instanceof GraphQLUnionType) {
      const config = type.toConfig();
      return new GraphQLUnionType({
        ...config,
        types: () => config.types.map(copyOf),
        resolveType: changes.resolveType(type),
      });
    }
    return type;
  }

  const config = schema.toConfig();
  for (const type of config.types) copies.set(type, copy(type));
  return new GraphQLSchema({
    ...config,
    query: config.query && copyOf(config.query),
    mutation: config.mutation && copyOf(config.mutation),
    subscription: config.subscription && copyOf(config.subscription),
    types: config.types.map(copyOf),
  });
}
