import { describe, expect, test } from 'vitest';
import { compileCondition } from '../../src/policy/condition.js';
import { copyPaths } from '../../src/policy/cel/copy-paths.js';

const run = (source, ...resource) =>
  compileCondition(source).evaluate({
    subject: [],
    resource,
    role: [],
    context: [],
    now: new Date('2030-01-01'),
  });
const failure = { error: expect.any(String) };

function entity() {
  const touched: string[] = [];
  class Post {
    id = 7n;
    big = 2n ** 60n;
    createdAt = new Date('2020-01-01');
    editor = null;
    tags = new Set(['a']);
    meta = { constructor: 'x', list: [{ a: 1 }] };
    author = this;
    get title() {
      return 'Hello';
    }
    get secret() {
      touched.push('secret');
      throw new Error('SELECT password');
    }
    get comments() {
      return {
        [Symbol.iterator]() {
          touched.push('comments');
          throw new Error('not loaded');
        },
      };
    }
    toJSON() {
      touched.push('toJSON');
    }
    save() {}
  }
  return { post: new Post(), touched };
}

describe('reads', () => {
  test.each([
    [
      'resource.a.b > resource["c"].d && resource.a.b > 0',
      [
        ['a', 'b'],
        ['c', 'd'],
      ],
    ],
    ['resource.a[resource.k].b', [['a'], ['k']]],
    ['size(resource) > 0', [[]]],
    ['has(resource.a) || "b" in resource', [['a'], ['b']]],
    ['has(resource.a) && resource.a != null && resource.a.id == 1', [['a', 'id']]],
    ['resource.a.exists(resource, resource.b) && cel.bind(resource, resource.c, resource.d)', [['a'], ['c']]],
    ['{resource.k: [resource.v]} == {} ? !resource.a : -resource.b > 0', [['k'], ['v'], ['a'], ['b']]],
  ])('of %s are %j', (source, resource) => {
    expect(compileCondition(source).reads).toEqual({ subject: [], role: [], context: [], resource });
  });
});

describe('layers', () => {
  test('a later one wins by top-level key, with null but not with undefined', () => {
    const stored = { a: 1, b: 1, c: 1, d: { x: 1 } };
    const source =
      'resource.a == 2 && resource.b == 1 && resource.c == null && !has(resource.d.x) && size(resource) == 4';
    expect(run(source, stored, null, { a: 2, b: undefined, c: null, d: {} }, undefined)).toBe(true);
  });

  test('one that throws on any access gives an error only when the answer rests on it', () => {
    const unknown = new Proxy(
      {},
      new Proxy(
        {},
        {
          get: () => () => {
            throw new Error('unknown');
          },
        },
      ),
    );
    for (const source of [
      'resource.a == 1',
      'has(resource.a)',
      '"a" in resource',
      'size(resource) > 0',
      'resource == {}',
    ]) {
      expect(run(source, { a: 1 }, unknown)).toEqual(failure);
    }
    expect(run('resource.a == 1', unknown, { a: 1 })).toBe(true);
    expect(run('resource.a == 1 || true', unknown)).toBe(true);
  });

  test.each(['constructor', 'toString', '__proto__', 'save'])(
    '%s is not visible unless it is data',
    (key) => {
      expect(run(`"${key}" in resource`, {}, entity().post)).toBe(false);
      expect(run(`resource["${key}"] == 1`, JSON.parse(`{"${key}": 1}`))).toBe(true);
    },
  );

  test('a polluted Object.prototype gives nothing', () => {
    const condition = compileCondition('has(resource.isAdmin)');
    Object.assign(Object.prototype, { isAdmin: true });
    const result = condition.evaluate({
      subject: [],
      role: [],
      context: [],
      resource: [{}],
      now: new Date(),
    });
    delete (Object.prototype as any).isAdmin;
    expect(result).toBe(false);
  });

  test('a Map is read by its text keys, and is an error with other keys', () => {
    expect(run('resource.m.a == 1 && size(resource.m) == 1', { m: new Map([['a', 1]]) })).toBe(true);
    expect(run('7 in resource.m', { m: new Map([[7, 1]]) })).toEqual(failure);
  });

  test('a promise or a one-use iterator is not taken for data', () => {
    expect(run('resource.owner != null', { owner: Promise.resolve(null) })).toEqual(failure);
    expect(run('has(resource.locked)', Promise.resolve({ locked: true }))).toEqual(failure);
    expect(run('resource.tags.all(t, t != "x")', { tags: ['x'].values() })).toEqual(failure);
    expect(run('"x" in resource.tags', { tags: ['x'].values() })).toEqual(failure);
  });
});

describe('an ORM entity', () => {
  test.each([
    'resource.id == 7 && resource.title == "Hello"',
    'has(resource.author) && resource.author.author.id + 1 == 8',
    'resource.createdAt < now && resource.createdAt.getFullYear() == 2020',
    'resource.editor == null && !has(resource.absent)',
    '"a" in resource.tags && resource.meta.constructor == "x" && resource.meta.list.all(x, x.a == 1)',
    'string(resource.big) == "1152921504606846976"',
  ])('answers %s, as does its projection, and nothing else is touched', (source) => {
    const { post, touched } = entity();
    const sent = JSON.stringify(copyPaths(post, compileCondition(source).reads.resource));
    expect([run(source, post), run(source, JSON.parse(sent))]).toEqual([true, true]);
    expect(touched).toEqual([]);
  });

  test.each([
    'resource.secret == 1',
    'has(resource.secret)',
    'size(resource.comments) == 0',
    'resource.author != "7"',
    'size(resource) > 0',
  ])('cannot answer %s, nor be projected for it', (source) => {
    const { post } = entity();
    expect(run(source, post)).toEqual({ error: expect.not.stringContaining('SELECT') });
    expect(() => copyPaths(post, compileCondition(source).reads.resource)).toThrow(
      expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.not.stringContaining('SELECT') }),
    );
  });

  test('is projected to the named paths alone', () => {
    expect(copyPaths(entity().post, [['author', 'id'], ['editor', 'id'], ['absent'], ['createdAt']])).toEqual(
      { author: { id: 7 }, editor: null, createdAt: '2020-01-01T00:00:00.000Z' },
    );
  });

  test('plain data with a cycle is neither compared nor copied for ever', () => {
    const loop: any = {};
    loop.self = loop;
    expect(run('resource.self == resource.self', loop)).toEqual(failure);
    expect(() => copyPaths(loop, [['self']])).toThrow('cycle');
  });
});
