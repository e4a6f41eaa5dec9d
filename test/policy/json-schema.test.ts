import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { policyJsonSchema } from '../../src/policy/generate/json-schema.js';
import { parsePolicy } from '../../src/policy/load.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const validate = new Ajv({ allowUnionTypes: true }).compile(policyJsonSchema());

test('the published schema is current (npx tsx scripts/policy-schema.ts rewrites it)', () => {
  expect(JSON.parse(read('../../schema/policy.schema.json'))).toEqual(policyJsonSchema());
});

test.each([
  read('example.yaml'),
  '',
  'tenancy: false\nroleKeys: hashed\ntypes:\nroles: { a: , b: { includes: a, renamedFrom: [c] } }\nsessionRoles: [a]',
  'permissions: [view, posts: { crud: true }]\ntypes: { t: { aliases: { see: view } } }',
])('the schema and the loader both accept a policy (%#)', (text) => {
  expect(validate(parse(text)), JSON.stringify(validate.errors)).toBe(true);
  expect(() => parsePolicy(text, 'a.yaml')).not.toThrow();
});

test.each([
  'role: {}',
  'tenancy: loose',
  'roles: { a: { levl: 1 } }',
  'roles: { a: { level: -1 } }',
  'roles: { a: { allow: [{ when: "true" }] } }',
  'permissions: { a: { crud: 1 } }',
  'types: { t: { seedRoles: { a: { renamedFrom: b } } } }',
])('the schema and the loader both refuse %j', (text) => {
  expect(validate(parse(text))).toBe(false);
  expect(() => parsePolicy(text, 'a.yaml')).toThrow('a mistake');
});
