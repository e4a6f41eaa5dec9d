import { readFileSync } from 'node:fs';
import { extendSchema, parse, Source } from 'graphql';
import { expect, test } from 'vitest';
import { ROOT, generate } from '../../scripts/codegen/generate.js';
import { printReference } from '../../scripts/codegen/print-reference.js';
import { printSchemas } from '../../scripts/codegen/print-schemas.js';
import { printInputs, printMethods } from '../../scripts/codegen/print-types.js';
import { readOperations, readSchema } from '../../scripts/codegen/read-operations.js';

const schema = readSchema(new URL('schema/', ROOT));

/** The operations that this SDL adds to the API. */
function added(sdl: string, declarations = {}) {
  const extended = extendSchema(schema, parse(new Source(sdl, 'added.graphql')));
  return readOperations(extended, declarations).filter(({ topic }) => topic === 'added');
}

test('the generated files are up to date; if not, run "npm run codegen"', async () => {
  for (const [path, text] of (await generate()).files)
    expect(readFileSync(new URL(path, ROOT), 'utf8').replaceAll('\r\n', '\n'), path).toBe(text);
});

test('an operation gets its validator, types and reference entry from its SDL and its declaration', () => {
  const operations = added(
    `extend type Mutation {
      "Archives a tenant." archive(input: ArchiveInput!): Removal!
        @hasPermission(name: "authz:tenants:write", on: "{args.input.ref}")
      "Archives many." archiveAll(inputs: [ArchiveInput!]!): Removal!
    }
    input ArchiveInput { "Which." ref: Ref! "Whose." role: String "How long." days: Int! = 30 }`,
    { archive: { fields: { ref: 'tenant' }, throws: { CONFLICT: 'if it is in use.' } } },
  );
  expect(printSchemas(operations)).toContain(
    'archive: object({ ref: kinds.tenant, role: kinds.role.nullish(), days: withDefault(kinds.count, 30) })',
  );
  expect(printSchemas(operations)).toContain('archiveAll: bulk(limits, single.archive)');
  expect(printInputs(operations)).toContain("/** Whose. */\nrole: N['role'];");
  expect(printMethods(operations)).toContain('archive(input: In.ArchiveInput<N>): Promise<Out.Removal>;');
  for (const text of [printMethods(operations), printReference(operations)]) {
    expect(text).toContain('Archives a tenant. Needs `authz:tenants:write` on `ref`.');
    expect(text).toContain('`CONFLICT` if it is in use.');
  }
});

test.each([
  [
    'extend type Query { "A." a(first: Int): AConnection! } type AConnection { nodes: [Role!]! }',
    'shaped as RosterConnection',
  ],
  ['extend type Query { quiet: Int }', 'quiet needs a description'],
  ['extend type Query { "A." a(n: Int): Int }', 'a.n needs a description'],
  ['extend type Query { "A." a("N." n: Float): Int }', 'a.n has no validator for Float'],
  [
    'extend type Mutation { "A." a(inputs: [A!]!): Int } input A { "N." n: Int }',
    'a needs exactly one operation',
  ],
])('codegen refuses %s, and says what to do', (sdl, message) => {
  expect(() => added(sdl)).toThrow(message);
});
