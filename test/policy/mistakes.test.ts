import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RostraError } from '../../src/model/errors.js';
import { POLICY_KEYS, ROLE_KEYS, RULE_KEYS, TYPE_KEYS } from '../../src/policy/keys.js';
import { PolicyError, validatePolicy, parsePolicy } from '../../src/policy/load.js';

function errorOf(source): PolicyError {
  try {
    if (typeof source === 'string') parsePolicy(source, 'rostra.yaml', {});
    else validatePolicy(source);
  } catch (error) {
    return error;
  }
  throw new Error('The policy was accepted.');
}

test('mistakes of shape and of meaning are reported together, in order, each with its position', () => {
  const error = errorOf(`tenancy: strikt
permissions:
  posts: { crud: true }
roles:
  editor:
    levl: 40
    allow: [posts:raed]
    includes: [viewr]
  viewer: { level: high }
  viewer: {}
`);
  expect(error).toBeInstanceOf(PolicyError);
  expect(error).toBeInstanceOf(RostraError);
  expect(error.code).toBe('BAD_USER_INPUT');
  expect(error.message).toBe(`rostra.yaml has 6 mistakes:
  rostra.yaml:1:10: tenancy: Expected one of strict, open, off, but found "strikt". Did you mean "strict"?
  rostra.yaml:6:5: roles.editor.levl: Unknown key "levl". Did you mean "level"?
  rostra.yaml:7:13: roles.editor.allow[0]: Unknown permission "posts:raed". Did you mean "posts:read"?
  rostra.yaml:8:16: roles.editor.includes[0]: Unknown role "viewr". Did you mean "viewer"?
  rostra.yaml:9:20: roles.viewer.level: Expected a whole number from 0 to 1000000, but found "high".
  rostra.yaml:10:3: The key "viewer" is given twice.`);
});

test('a mistake in an object has a path and no line', () => {
  expect(errorOf({ roles: { a: { types: ['globl'] } } }).problems).toEqual([
    {
      message: 'Unknown type "globl". Did you mean "global"?',
      path: ['roles', 'a', 'types', 0],
      file: null,
      line: null,
      column: null,
    },
  ]);
});

const posts = 'permissions: { posts: { crud: true }, other: }\n';
const rule = (when) => `${posts}roles:\n  a:\n    allow:\n      - permission: posts\n        when: ${when}`;

test.each([
  ['- a', 'Expected a mapping, but found a list'],
  ['roles: {}\n---\nroles: {}', 'a second one starts here'],
  ['role: {}', 'Did you mean "roles"?'],
  ['roles: { a: { level: -1 } }', 'from 0 to 1000000'],
  ['roles: { a: { level: 1.5 } }', 'from 0 to 1000000'],
  ['roles: { a: { level: 1000001 } }', 'from 0 to 1000000'],
  ['roles:\n  a:\n    level: ${LEVEL}', 'LEVEL is not set'],
  ['roles: { a: { suspends: yes } }', 'Expected true or false'],
  ['roles: { a: { bypass: true, suspends: true } }', 'both bypass and suspends'],
  ['roles: { a: { attributes: { n: .nan } } }', 'Expected a JSON value'],
  ['roles: { a: { attributes: { n: "\\0" } } }', 'null character'],
  ['roles: { a: { allow: [404] } }', 'Put it in quotes'],
  ['roles: { "#1": }', 'cannot start with "#"'],
  ['roles: { admin: , Admin: }', 'taken by the role "admin"'],
  ['roles: { admin: }\ntypes: { t: { seedRoles: { ADMIN: } } }', 'taken by the role "admin"'],
  ['roles: { a: { includes: [s] } }\ntypes: { t: { seedRoles: { s: } } }', 'Unknown role "s"'],
  ['roles: { a: { renamedFrom: b }, b: }', '"b" is still in use'],
  ['roles: { a: { renamedFrom: c }, b: { renamedFrom: c } }', 'already renamed to "a"'],
  ['roles: { a: { types: [tenant] } }\nsessionRoles: [a]', 'cannot be assigned on global'],
  ['sessionRoles: [a]', 'Unknown role "a"'],
  ['permissions: [view, VIEW]', 'taken by the permission "view"'],
  ['permissions: { posts: { crud: true }, Posts:Read: }', 'taken by the permission "posts:read"'],
  ['permissions: [authz:mine]', 'cannot start with "authz"'],
  ['permissions: { a: { crud: true, renamedFrom: b }, b: { crud: true } }', '"b" is still in use'],
  [`${posts}aliases: { POSTS: [other] }`, 'taken by the CRUD name "posts"'],
  [`${posts}aliases: { w: [other] }\ntypes: { t: { aliases: { w: [other] } } }`, 'taken by the alias "w"'],
  [`${posts}aliases: { w: [] }`, 'at least one permission'],
  [`${posts}aliases: { w: ['posts:*'] }`, 'cannot hold a wildcard'],
  [`${posts}aliases: { w: [othr] }`, 'Did you mean "other"?'],
  [`${posts}roles: { a: { forbid: ['post:*'] } }`, 'matches no permission. Did you mean "posts:*"?'],
  [`${posts}roles: { a: { allow: ['*:read'] } }`, 'is not a wildcard'],
  [`${posts}roles: { a: { allow: ['posts*'] } }`, 'is not a wildcard'],
  [`${posts}roles: { a: { allow: [{ when: 'true' }] } }`, 'A rule needs a permission'],
  [`${posts}roles: { a: { allow: [{ permission: posts, wen: 'false' }] } }`, 'Did you mean "when"?'],
  [
    `${posts}types: { t: { permissions: [posts:read], seedRoles: { s: { allow: [posts] } } } }`,
    'lacks "posts:create"',
  ],
  [
    `${posts}types: { t: { permissions: [other], seedRoles: { s: { allow: ['posts:*'] } } } }`,
    'matches nothing in',
  ],
  [rule('resorce.a'), 'at column 1: Unknown variable "resorce"'],
  [rule(''), 'Expected a condition'],
  [rule('""'), 'It is empty'],
  [rule('!resource.locked'), 'Put text that starts with ! in quotes'],
  [rule('! resource.locked'), 'Put text that starts with ! in quotes'],
  ['types: { global: }', 'root scope'],
  ['types: { "a:b": }', 'The type name "a:b"'],
  ['types: { Tenant: }', 'taken by the built-in type'],
  ['types: { tenant: { group: true } }', 'already a group'],
  ['types: { t: { defaultRole: s }, u: { seedRoles: { s: } } }', 'Unknown role "s"'],
  ['types: { t: { creatorRole: a } }\nroles: { a: { types: [global] } }', 'cannot be assigned on t'],
  ['tenancy: off\ntypes: { tenant: }', 'while tenancy is off'],
  ['tenancy: off\nroles: { a: { types: [tenant] } }', 'Tenancy is off'],
])('%j has one mistake: %s', (text, message) => {
  const { code, problems } = errorOf(text);
  expect(problems.map((problem) => problem.message)).toEqual([expect.stringContaining(message)]);
  expect(code).toBe('BAD_USER_INPUT');
});

test('a star without quotes is explained', () => {
  expect(errorOf('roles: { a: { allow: [*] } }').message).toContain('Put text that starts with * in quotes');
});

test.each([
  ['roles: { a: { includes: [b] }, b: { includes: [a] } }', '"a" → "b" → "a"'],
  ['types: { t: { seedRoles: { a: { includes: [a] } } } }', '"a" → "a"'],
  ['aliases: { a: [b], b: [a] }', '"a" → "b" → "a"'],
])('the cycle in %j is a conflict, unless something else is wrong too', (text, cycle) => {
  expect(errorOf(text)).toMatchObject({ code: 'CONFLICT', message: expect.stringContaining(cycle) });
  expect(errorOf(`${text}\nx: 1`)).toMatchObject({ code: 'BAD_USER_INPUT', problems: { length: 2 } });
});

test('objects that are not plain data are refused', () => {
  const attributes: any = {};
  attributes.self = attributes;
  expect(errorOf({ roles: { a: { attributes } } }).message).toContain('cannot contain themselves');
  expect(errorOf({ roles: new Map([['a', {}]]) }).message).toContain('an instance of a class');
  expect(errorOf(undefined).message).toContain('Expected a policy');
});

test('thousands of mistakes are counted, and the first thousand listed', () => {
  const error = errorOf({ roles: { a: { allow: Array.from({ length: 5000 }, (_, i) => `p${i}`) } } });
  expect(error.problems).toHaveLength(1000);
  expect(error.message).toMatch(/has 5000 mistakes.*and 4000 more\.$/s);
});

test('any value at any path gives a policy or a PolicyError', () => {
  const word = fc.constantFrom('a', 'b', '*', 'a:*', 'tenant', '__proto__', '');
  const junk = fc.oneof(
    word,
    fc.array(word, { maxLength: 2 }),
    fc.anything({ withBigInt: true, withDate: true, maxDepth: 1, maxKeys: 2 }),
  );
  const body = (keys, value) =>
    fc.dictionary(fc.constantFrom(...keys), fc.oneof(junk, value), { maxKeys: 3 });
  const role = body(ROLE_KEYS, fc.array(body(RULE_KEYS, junk), { maxLength: 2 }));
  const byName = (value) => fc.dictionary(word, value, { maxKeys: 2 });
  const policies = body(POLICY_KEYS, byName(fc.oneof(junk, role, body(TYPE_KEYS, byName(role)))));
  fc.assert(
    fc.property(policies, (policy) => {
      try {
        return validatePolicy(policy).roles instanceof Map;
      } catch (error) {
        return error instanceof PolicyError;
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
