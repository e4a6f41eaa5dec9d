import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { validatePolicy, loadPolicy, parsePolicy } from '../../src/policy/load.js';
import { buildVocabulary } from '../../src/policy/vocabulary.js';

const example = fileURLToPath(new URL('example.yaml', import.meta.url));
const load = (text, env = {}) => parsePolicy(text, 'rostra.yaml', env);

describe('a valid policy', () => {
  test('has every default filled in', async () => {
    const policy = await loadPolicy(example);
    expect(policy.roles.get('editor')).toEqual({
      name: 'editor',
      title: null,
      description: null,
      level: 40,
      types: null,
      includes: ['viewer'],
      allow: [
        { permission: 'write', when: null },
        { permission: 'budget:approve', when: 'resource.amount <= role.maxBudget' },
      ],
      forbid: [{ permission: 'posts:delete', when: null }],
      attributes: { maxBudget: 5000 },
      bypass: false,
      suspends: false,
      minHolders: 0,
    });
    expect(policy.types.get('project')).toMatchObject({
      assignment: 'replace',
      idFormat: 'integer',
      creatorRole: 'owner',
      seedRoles: [{ name: 'reviewer', level: 0 }],
      permissions: ['posts:create', 'posts:read', 'posts:update', 'posts:delete', 'budget:approve'],
    });
    expect(policy.types.get('tenant')).toMatchObject({
      group: false,
      defaultRole: 'viewer',
      permissions: null,
    });
    expect(policy).toMatchObject({ tenancy: 'strict', roleKeys: 'plain', sessionRoles: new Set() });
  });

  test('is the same from a file, an object and JSON', async () => {
    const object = parse(readFileSync(example, 'utf8'));
    expect(await loadPolicy(object)).toEqual(await loadPolicy(example));
    expect(load(JSON.stringify(object, null, '\t'))).toEqual(await loadPolicy(example));
  });

  test.each(['', '# nothing yet\n', '---\n', '{}', 'roles:\ntypes: []\n', '---\nroles:\n---\n'])(
    'may be as empty as %j',
    (text) => {
      expect([...load(text).types.keys()]).toEqual(['tenant']);
    },
  );

  test.each(['off', 'false'])('has no tenant type with tenancy: %s', (word) => {
    expect(load(`tenancy: ${word}`)).toMatchObject({ tenancy: 'off', types: new Map() });
  });

  test('may use short forms', () => {
    const long =
      'permissions: { view: {}, posts: { crud: true } }\nroles: { a: { allow: [{ permission: view }] }, b: {} }';
    expect(
      load('permissions:\n  view:\n  posts: { crud: true }\nroles:\n  a: { allow: view }\n  b:'),
    ).toEqual(load(long));
    expect(
      load('permissions: [view, posts: { crud: true }]\nroles: { a: { allow: [view, view] }, b }'),
    ).toEqual(load(long));
  });

  test("expands aliases through CRUD names, other aliases and a type's own", () => {
    const { aliases, types } = load(`
      permissions: { a: { crud: true }, b: }
      aliases: { all: [some, a], some: [b, a:read] }
      types: { doc: { aliases: { mine: [some] }, permissions: [mine, 'a:*'] } }`);
    expect(aliases.get('all')).toEqual(['b', 'a:read', 'a:create', 'a:update', 'a:delete']);
    expect(aliases.get('mine')).toEqual(['b', 'a:read']);
    expect(types.get('doc').permissions).toEqual(['b', 'a:read', 'a:*']);
  });

  test('lists renames, with the four permissions of a CRUD name', () => {
    const policy = load(
      'permissions: { posts: { crud: true, renamedFrom: articles } }\nroles: { admin: { renamedFrom: [boss, Admin] } }',
    );
    expect(policy.renamedPermissions.size).toBe(5);
    expect(policy.renamedPermissions.get('articles:read')).toBe('posts:read');
    expect(Object.fromEntries(policy.renamedRoles)).toEqual({ boss: 'admin', Admin: 'admin' });
  });

  test('lets two types seed the same name, and a seed role include its siblings and policy roles', () => {
    const { types } = load(`
      roles: { base: }
      types:
        board: { defaultRole: member, seedRoles: { lead: { includes: [member, base] }, member: } }
        team: { permissions: [], seedRoles: { member: { allow: [authz:roster:read, '*'] } } }`);
    expect(types.get('board').seedRoles[0].includes).toEqual(['member', 'base']);
    expect(types.get('team').permissions).toEqual([]);
  });

  test('treats __proto__, constructor and 007 as ordinary names', () => {
    const policy = load(`
      types: { __proto__: { defaultRole: __proto__ } }
      permissions: { __proto__: , constructor: , 007: }
      roles: { __proto__: { allow: [__proto__, constructor, '007'], attributes: { __proto__: { a: 1 } } } }`);
    expect([...policy.permissions.keys()]).toEqual(['__proto__', 'constructor', '007']);
    expect(JSON.stringify(policy.roles.get('__proto__').attributes)).toBe('{"__proto__":{"a":1}}');
    expect(() => load('roles: { a: { allow: [toString], includes: [constructor] } }')).toThrow('2 mistakes');
  });

  test("does not change with the caller's object", () => {
    const attributes = { regions: ['north'] };
    const policy = validatePolicy({ roles: { a: { attributes } } });
    attributes.regions.push('south');
    expect(policy.roles.get('a').attributes).toEqual({ regions: ['north'] });
  });

  test('fills in look-ups from the environment', () => {
    const text = 'roles:\n  a:\n    level: ${LEVEL:-5}\n    title: Team ${TEAM}';
    expect(load(text, { TEAM: 'x' }).roles.get('a')).toMatchObject({ level: 5, title: 'Team x' });
    expect(load(text, { TEAM: 'x', LEVEL: '7' }).roles.get('a').level).toBe(7);
  });

  test('may have chains longer than the call stack is deep', () => {
    const chain = (link, last) =>
      Object.fromEntries(
        Array.from({ length: 20_000 }, (_, i) => [`n${i}`, link(i < 19_999 ? `n${i + 1}` : last)]),
      );
    const policy = validatePolicy({
      permissions: ['p'],
      aliases: chain((next) => [next], 'p'),
      roles: chain((includes) => ({ includes }), null),
    });
    expect(policy.aliases.get('n0')).toEqual(['p']);
  });

  test('has a vocabulary with every name once', async () => {
    const { permissions, roles, types } = buildVocabulary(await loadPolicy(example));
    expect(permissions.filter((name) => !name.startsWith('authz:')).join(' ')).toBe(
      'posts posts:create posts:read posts:update posts:delete budget:approve write',
    );
    expect(permissions).toContain('authz:roster:write');
    expect(roles).toEqual(['owner', 'viewer', 'editor', 'root', 'banned', 'reviewer']);
    expect(types).toEqual(['tenant', 'team', 'project']);
  });
});
