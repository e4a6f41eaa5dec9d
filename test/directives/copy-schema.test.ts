import {
  GraphQLInt,
  GraphQLObjectType,
  GraphQLScalarType,
  GraphQLSchema,
  buildSchema,
  graphqlSync,
  validateSchema,
} from 'graphql';
import { describe, expect, it } from 'vitest';
import { protect } from '../../src/directives/protect.js';

const vocabulary = { permissions: [], roles: [], types: [] };

describe('the copy that protect makes', () => {
  it("keeps a scalar's own members, and a default value that would not survive a round trip", () => {
    class Money extends GraphQLScalarType {
      currency = 'EUR';
    }
    const money = new Money({
      name: 'Money',
      parseValue: (euros) => Number(euros) * 100,
      serialize(this: Money, cents) {
        return `${Number(cents) / 100} ${this.currency}`;
      },
    });
    const args = { amount: { type: money, defaultValue: 500 } };
    const fields = {
      text: { type: money, args, resolve: (_: unknown, { amount }: any) => amount },
      cents: { type: GraphQLInt, args, resolve: (_: unknown, { amount }: any) => amount },
    };
    const original = new GraphQLSchema({ query: new GraphQLObjectType({ name: 'Query', fields }) });
    const result = graphqlSync({ schema: protect(original, vocabulary), source: '{ text cents }' });
    expect(result).toEqual({ data: { text: '5 EUR', cents: 500 } });
  });

  it('refers only to its own types, and leaves the original referring to its own', () => {
    const original = buildSchema(`
      type Query { any: [Any!]! type: __Type }
      union Any = Doc
      interface Node { id: ID }
      interface Owned implements Node { id: ID owner: Doc }
      type Doc implements Owned & Node { id: ID owner: Doc }`);
    const copy = protect(original, vocabulary);
    expect(copy.getType('Doc')).not.toBe(original.getType('Doc'));
    for (const schema of [original, copy]) {
      const { Query, Any, Node, Owned, Doc, __Type } = schema.getTypeMap() as any;
      expect(validateSchema(schema)).toEqual([]);
      expect(Query.getFields().any.type.ofType.ofType.ofType).toBe(Any);
      expect(Query.getFields().type.type).toBe(__Type);
      expect(Any.getTypes()[0]).toBe(Doc);
      expect(Doc.getInterfaces()[0]).toBe(Owned);
      expect(Owned.getInterfaces()[0]).toBe(Node);
      expect(Owned.getFields().owner.type).toBe(Doc);
    }
  });
});
