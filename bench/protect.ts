// Times `protect` against building the same schema, at 2,000 types. Run: npx tsx bench/protect.ts
import { makeExecutableSchema } from '@graphql-tools/schema';
import { buildSchema, type GraphQLSchema } from 'graphql';
import { protect } from '../src/directives/protect.js';
import { directiveTypeDefs } from '../src/directives/type-defs.js';

const TARGET = 2;
const ROUNDS = 7;
const FIELDS = 10;

/** Every type is guarded, as are half of its fields, an argument, and a field of a recursive input. */
function sdlOf(types: number): string {
  const parts = [
    directiveTypeDefs,
    'interface Node { id: ID! }',
    'input Filter { and: [Filter!] text: String archived: Boolean @roleIs(name: "owner") }',
  ];
  for (let type = 0; type < types; type++) {
    const fields = Array.from({ length: FIELDS - 2 }, (_, field) => {
      const guard = field < FIELDS / 2 ? `@hasPermission(name: "p${(type + field) % 100}")` : '';
      return `f${field}: String ${guard}`;
    });
    parts.push(`
      type T${type} implements Node @roleable(ref: "t${type}:{self.id}") @hasPermission(name: "p0", onDeny: OMIT) {
        id: ID!
        ${fields.join('\n')}
        next(where: Filter, all: Boolean @roleIs(atLeast: "owner")): [T${(type + 1) % types}!]
      }`);
  }
  const roots = Array.from(
    { length: types },
    (_, type) => `t${type}(id: ID!): T${type} @hasPermission(name: "p1", on: "t${type}:{args.id}")`,
  );
  return `${parts.join('\n')}\ntype Query { node: Node\n${roots.join('\n')} }`;
}

function timed<Result>(work: () => Result): [Result, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

const median = (times: number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1]!;

const builders: Record<string, (sdl: string) => GraphQLSchema> = {
  buildSchema,
  makeExecutableSchema: (typeDefs) => makeExecutableSchema({ typeDefs }),
};

const types = 2000;
const sdl = sdlOf(types);
const vocabulary = {
  permissions: Array.from({ length: 100 }, (_, index) => `p${index}`),
  roles: ['owner'],
  types: Array.from({ length: types }, (_, index) => `t${index}`),
};
for (const [name, build] of Object.entries(builders)) {
  const building: number[] = [];
  const protecting: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [schema, buildTime] = timed(() => build(sdl));
    const [guarded, protectTime] = timed(() => protect(schema, vocabulary));
    if (!guarded.getQueryType()?.getFields().t7?.resolve) throw new Error('The schema was not protected.');
    building.push(buildTime);
    protecting.push(protectTime);
  }
  const ratio = median(protecting) / median(building);
  console.log(
    `${types} types: ${name} ${median(building).toFixed(0)} ms, protect ${median(protecting).toFixed(0)} ms, ` +
      `ratio ${ratio.toFixed(2)} (target: under ${TARGET})`,
  );
  if (ratio >= TARGET) process.exitCode = 1;
}
