import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/config/index.js';
import { resolveLookups } from '../../src/model/env-lookup.js';

describe('a path', () => {
  const config = parseConfig('p:\n  posts:read: 1\n  a.b: 2\n  7: 3\nl: [x, { k: 4 }]\n');

  it.each([
    ['p.posts:read', 1],
    ['p."a.b"', 2],
    ["p.'a.b'", 2],
    ['p.a\\.b', 2],
    [['p', 'a.b'], 2],
    ['p.7', 3],
    ['l[1].k', 4],
    ['l.1.k', 4],
    ['l[-2]', 'x'],
    ['l[2]', undefined],
    ['l.length', undefined],
    ['p.constructor', undefined],
  ])('%j finds %j', (path, value) => {
    expect(config.at(path).get()).toBe(value);
  });

  it('chains, and returns to the root with a leading dot', () => {
    expect(config.at('l').at('[1]').at('k').get()).toBe(4);
    expect(config.at('l').at('.p.7').get()).toBe(3);
  });

  it.each(['', 'a..b', 'a.', '..a', 'a[x]', 'a."b', 'a[0]b'])('%j is refused', (path) => {
    expect(() => config.at(path)).toThrow(/is not a path|is empty/);
  });

  it('treats __proto__ as any other key', () => {
    const own = parseConfig('');
    own.at('__proto__.polluted').set(true);
    expect(own.render()).toBe('__proto__:\n  polluted: true\n');
    expect(JSON.stringify(own.at('.').get())).toBe('{"__proto__":{"polluted":true}}');
    expect('polluted' in {}).toBe(false);
  });
});

describe('a look-up', () => {
  it('is filled in only when an environment is given', () => {
    const root = parseConfig('a: ${A:-1}\nb: ["${B}"]\n').at('.');
    expect(root.get()).toEqual({ a: '${A:-1}', b: ['${B}'] });
    expect(root.get({ env: { B: 'x' } })).toEqual({ a: 1, b: ['x'] });
  });

  it.each([
    ['${N}', 40],
    ['${N}${N}', '4040'],
    ['${EMPTY:-true}', true],
    ['${EMPTY}', ''],
    ['${NONE:-007}', '007'],
    ['${constructor:-x}', 'x'],
    ['${TEXT}', '[${N}] $&'],
    ['$${N} costs $5', '${N} costs $5'],
  ])('%s gives %j', (text, value) => {
    expect(resolveLookups(text, { N: '40', EMPTY: '', TEXT: '[${N}] $&' })).toBe(value);
  });

  it('is refused when it is unset or malformed', () => {
    expect(() => resolveLookups('${NONE}', {})).toThrow('The environment variable NONE is not set.');
    expect(() => resolveLookups('${A:-${B}}', {})).toThrow('has a look-up that is not');
  });
});

describe('inspect', () => {
  const text = 'roles:\n  a: 1\n  # Edits\n  b: # c\n    x: ${X}\n    z: [1]\n';

  it('describes an entry', () => {
    expect(parseConfig(text).at('roles.b').inspect()).toEqual({
      kind: 'map',
      valueType: 'map',
      path: 'roles.b',
      name: 'b',
      lines: { start: 4, end: 6 },
      raw: 'b: # c\n    x: ${X}\n    z: [1]',
      comment: 'Edits',
      inlineComment: 'c',
      depth: 2,
      parent: 'roles',
      siblings: ['a'],
      children: ['x', 'z'],
      isNew: false,
      isDirty: false,
      isFirst: false,
      isLast: true,
    });
    expect(parseConfig(text).at('roles.b.x').inspect().valueType).toBe('lookup');
  });

  it('tells what is new and what has changed', () => {
    const config = parseConfig(text);
    expect(config.at('roles.b.n').set(1).inspect()).toMatchObject({ isNew: true, isDirty: true });
    expect(config.at('roles.b').inspect()).toMatchObject({ isNew: false, isDirty: true });
    expect(config.at('roles.a').inspect()).toMatchObject({ isNew: false, isDirty: false });
    expect(config.at('.').inspect()).toMatchObject({ name: null, parent: null, isDirty: true });
  });
});

describe('anchors', () => {
  const text = 'base: &b\n  level: 1\n  allow: [x]\ncopy: *b\nmore:\n  <<: *b\nalone: &c 1\n';

  it('are read through', () => {
    expect(parseConfig(text).at('copy.level').get()).toBe(1);
    expect(parseConfig(text).at('more').get()).toEqual({ level: 1, allow: ['x'] });
  });

  it('allow the edits that change one place', () => {
    const config = parseConfig(text);
    config.at('more.level').set(2).at('.copy').set(3).at('.alone').set(4).at('.base').rename('top');
    expect(config.render()).toBe(
      'top: &b\n  level: 1\n  allow: [x]\ncopy: 3\nmore:\n  <<: *b\n  level: 2\nalone: &c 4\n',
    );
  });

  it.each([
    ['base.level', 'set', 2, 'it would change or break copy, more.<<, which the anchor &b ties to base'],
    ['base', 'remove', undefined, 'it would change or break copy'],
    ['base', 'move', 'last', 'it would change or break copy'],
    ['copy.level', 'set', 2, 'copy.level is reached through the alias *b'],
    ['more.allow', 'append', 'z', 'is reached through a merge key at more'],
  ])('refuse at %s to %s', (path, method, argument, message) => {
    const config = parseConfig(text);
    expect(() => (config.at(path) as any)[method](argument)).toThrow(message);
    expect(config.render()).toBe(text);
  });
});

describe('several documents', () => {
  const text = 'a: 1\n---\n# c\na: 2\n---\n';

  it('need one to be chosen', () => {
    expect(() => parseConfig(text)).toThrow('holds 3 documents, numbered 0 to 2');
    expect(() => parseConfig(text, { document: 3 })).toThrow('holds 3 documents');
  });

  it.each([
    [0, 'a: 1\nb: 3\n---\n# c\na: 2\n---\n'],
    [1, 'a: 1\n---\n# c\na: 2\nb: 3\n---\n'],
    [2, 'a: 1\n---\n# c\na: 2\n---\nb: 3\n'],
  ])('change only in number %i', (document, expected) => {
    const config = parseConfig(text, { document });
    config.at('b').set(3);
    expect(config.render()).toBe(expected);
  });
});

describe('a refusal', () => {
  const bomb = Array.from({ length: 30 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`);

  it.each(
    [
      ['a: 1\n b: 2: 3\n', 'BAD_USER_INPUT', 'config:1: '],
      ['a: 1\na: 2\n', 'BAD_USER_INPUT', 'config:2: The key "a" appears twice.'],
      ['a: *x\n', 'BAD_USER_INPUT', 'has no anchor'],
      ['a: &x [*x]\n', 'BAD_USER_INPUT', 'contains itself'],
      [`a0: &a0 x\n${bomb.join('\n')}`, 'LIMIT_EXCEEDED', 'aliases'],
      ['['.repeat(20_000) + ']'.repeat(20_000), 'LIMIT_EXCEEDED', 'nested more than 100'],
      ['- '.repeat(500_000), 'LIMIT_EXCEEDED', 'levels deep'],
      ['[a]: 1\n', 'BAD_USER_INPUT', 'A key must be text'],
      ['!!omap [a: 1]\n', 'BAD_USER_INPUT', '!!omap'],
      ['#'.repeat(8 * 1024 * 1024 + 1), 'LIMIT_EXCEEDED', '8 MiB'],
    ].map(([text, code, message]) => ({ text, code, message })),
  )('to read says $message', ({ text, code, message }) => {
    expect(() => parseConfig(text!)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(message!) }),
    );
  });

  it.each([
    ['a.b', 'set', 1, 'a holds a number, not a map or a list'],
    ['list[5]', 'set', 1, 'its next item is [1]'],
    ['list.name', 'set', 1, 'list is a list'],
    ['b[2]', 'set', 1, 'a new list starts at [0]'],
    ['a', 'set', new Date(0), 'A value of type Date cannot be written'],
    ['a', 'set', undefined, 'A value of type Undefined cannot be written'],
    ['a', 'append', 1, 'it is not a list'],
    ['lisst', 'remove', undefined, 'nothing at lisst. Did you mean "list"?'],
    ['.', 'remove', undefined, 'not the root'],
    ['a', 'rename', 'list', 'list exists already'],
    ['list[0]', 'rename', 'x', 'has no name'],
    ['a', 'copyTo', 'list', 'list exists already'],
    ['list', 'moveTo', 'list[1]', 'into itself'],
    ['a', 'move', 'sideways', 'A position is'],
    ['a', 'move', { before: 'z' }, 'nothing at z'],
    ['a', 'comment', '\0', 'control characters'],
  ])('at %s to %s names the cause and changes nothing', (path, method, argument, message) => {
    const config = parseConfig('a: 1\nlist: [x]\n');
    expect(() => (config.at(path) as any)[method](argument)).toThrow(message);
    expect(config.diff()).toBe('');
  });

  it('comes when an edit would change a neighbour', () => {
    const config = parseConfig('a: |+\n  text\nb: 1\n\nc: 2\n');
    expect(() => config.at('b').remove()).toThrow('would not read as intended');
  });
});
