import { Environment } from '@marcbachmann/cel-js';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { compileCondition } from '../../src/policy/condition.js';

const now = new Date('2030-03-10T01:30:00Z');
const run = (source, resource = {}) =>
  compileCondition(source).evaluate({
    subject: [{ id: '7' }],
    resource: [resource],
    role: [],
    context: [],
    now,
  });
const failure = (words) => ({ error: expect.stringContaining(words) });

const row = {
  n: 4,
  f: 1.5,
  s: 'abc',
  list: [1, 2],
  map: { a: 1 },
  none: null,
  id: 7,
  big: 9007199254740993n,
  at: '2030-03-01T00:00:00Z',
  date: new Date('2030-03-01T00:00:00Z'),
  nan: NaN,
};

describe('what people naturally write', () => {
  test.each([
    'resource.n + 1 == 5',
    'resource.n * 1.5 + 1 == 7',
    'resource.n / 8 == 0.5',
    '5 / 2 == 2',
    'resource.n % 2 == 0',
    '-resource.n < 0',
    'resource.n in [1, 4]',
    'resource.f + 1 in [2.5, "x"]',
    'size(resource.list) < resource.n',
    'resource.list[resource.n - 3] == 2',
    'resource.big == 9007199254740993 && resource.big - 1 != resource.big',
    'string(resource.id) == subject.id',
    'int(subject.id) == resource.id',
    'resource.s.substring(resource.n - 3) == "bc"',
    'resource.s.split("b").join("-") == "a-c"',
    'resource.s.matches("(?i)^AB")',
    '"\u212Aa".lowerAscii() != "ka"',
    'resource.list + [3] == [1, 2, 3]',
    'resource.map == {"a": 1}',
    '"a" in resource.map',
    '{"constructor": 1}.constructor == 1',
    'resource.list.map(x, x * 2) == [2, 4]',
    'resource.list.map(x, x > 1, x * 2) == [4]',
    'resource.list.filter(x, x > 1) == [2]',
    'resource.list.exists_one(x, x > 1)',
    'resource.map.all(k, k == "a")',
    'cel.bind(x, resource.list.map(y, y), resource.list.all(y, y in x))',
    'has(resource.none) && resource.none == null && !has(resource.absent) && !has(resource.map.b)',
    'resource.absent || true',
    '!(resource.absent && false)',
    'resource.at < now && resource.date < now && resource.at == resource.date',
    'now - resource.at > duration("24h")',
    'resource.at + duration("240h") > now',
    'resource.at.getMonth() == 2',
    'timestamp(resource.n) < timestamp("2030-01-01")',
    '(now - resource.date).getHours() == 217',
  ])('%s is true', (source) => {
    expect(run(source, row)).toBe(true);
    expect(run(`!(${source})`, row)).toBe(false);
  });

  test.each([
    ['resource.absent > 1', 'No such key: resource.absent'],
    ['resource.absent || false', 'No such key'],
    ['resource.s > 1', 'Cannot compare a string with a number'],
    ['resource.none.x == 1', 'Cannot read "x" of null'],
    ['resource.n', 'Expected true or false'],
    ['resource.nan > 100', 'NaN is not a usable number'],
    ['resource.n / 0 > 1', 'Division by zero'],
    ['resource.big * resource.big > 1', 'overflow'],
    ['resource.id != subject.id', 'Put string(…) around'],
    ['subject.id in [resource.id]', 'Put string(…) around'],
    ['resource.list.length > 0', 'Write size(…)'],
    ['resource.at > "2030-03-01T01:00:00+02:00"', 'Put timestamp(…) around'],
  ])('%s cannot be evaluated: %s', (source, words) => {
    expect(run(source, row)).toEqual(failure(words));
  });

  test.each([
    ['resource.a ==', 'at column 14: Unexpected token'],
    ['true &&\n  resorce.a', 'at line 2, column 3: Unknown variable "resorce". Did you mean "resource"?'],
    ['resource.s.startWith("a")', 'Did you mean "startsWith"?'],
    ['resource.a = 1', 'Compare with =='],
    ['resource.a and true', 'Write &&'],
    ['resource.n + 1', 'must give true or false'],
    ['resource', 'must give true or false'],
    ['"yes"', 'must give true or false'],
    ['now > "2030-01-01"', 'Put timestamp(…) around'],
    ['now > timestamp("2030-01-01T00:00:00.000")', 'with its offset'],
    ['now > timestamp("2030-02-30T00:00:00Z")', 'is not a timestamp'],
    ['now - duration("1d") < now', 'such as "36h"'],
    ['now.getHours("Mars/Olympus") > 1', 'Unknown time zone'],
    ['resource.s.matches("(?i)[B-\uFFDC]")', 'wide range'],
    [Array(11).fill('resource.s.matches("a")').join(' || '), 'at most 10 patterns'],
    ['resource.s.matches(resource.p)', 'written out'],
    ['resource.s.matches("(a)\\\\1")', 'RE2 syntax'],
    ['resource.s.matches("a{1000}b{1000}c{1000}")', 'repeats too much'],
    [`"${'a'.repeat(5000)}" == ""`, 'at most 4096 characters'],
    [`${'('.repeat(500)}true${')'.repeat(500)}`, 'maxDepth'],
    [`${'!'.repeat(4000)}true`, 'is not valid'],
  ])('a condition that can never work is refused when written (%#)', (source, words) => {
    expect(() => compileCondition(source)).toThrow(
      expect.objectContaining({ code: 'BAD_USER_INPUT', message: expect.stringContaining(words) }),
    );
  });

  test("the answers, errors included, are those of the library's own evaluator", () => {
    const form = (write, ...parts) => fc.tuple(...parts).map((args) => write(...args));
    const { bool } = fc.letrec((tie) => ({
      int: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('0', '1', '2', '7'),
        form((a, op, b) => `(${a} ${op} ${b})`, tie('int'), fc.constantFrom(...'+-*/%'), tie('int')),
        form((list, i) => `${list}[${i}]`, tie('list'), tie('int')),
        form((list) => `size(${list})`, tie('list')),
      ),
      list: fc.oneof(
        { maxDepth: 2 },
        fc.constantFrom('[0, 1]', '[2, 7, 1]'),
        form((list, i) => `${list}.filter(x, x > ${i})`, tie('list'), tie('int')),
        form((list, i) => `(${list} + [${i}])`, tie('list'), tie('int')),
      ),
      bool: fc.oneof(
        { maxDepth: 3 },
        form(
          (a, op, b) => `${a} ${op} ${b}`,
          tie('int'),
          fc.constantFrom('==', '!=', '<', '<=', '>', '>='),
          tie('int'),
        ),
        form((a, op, b) => `!(${a} ${op} ${b})`, tie('bool'), fc.constantFrom('&&', '||'), tie('bool')),
        form((a, b, c) => `(${a} ? ${b} : ${c})`, tie('bool'), tie('bool'), tie('bool')),
        form((i, list) => `${i} in ${list}`, tie('int'), tie('list')),
        form(
          (list, name, i) => `${list}.${name}(x, 2 / x >= ${i})`,
          tie('list'),
          fc.constantFrom('all', 'exists', 'exists_one'),
          tie('int'),
        ),
      ),
    }));
    const library = new Environment();
    const expected = (source) => {
      try {
        return library.evaluate(source);
      } catch {
        return { error: expect.any(String) };
      }
    };
    fc.assert(
      fc.property(bool, (source) => void expect(run(source)).toEqual(expected(source))),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('cost', () => {
  const range = (length) => Array.from({ length }, (_, i) => i);
  const doubled = (first, step) =>
    `cel.bind(x, ${first}, ${`cel.bind(x, ${step}, `.repeat(35)}size(x) > 0${')'.repeat(36)}`;
  const big = {
    few: range(200),
    many: range(500_000),
    text: 'a'.repeat(5_000_000),
    short: 'a'.repeat(20_000),
    endless: {
      *[Symbol.iterator]() {
        for (;;) yield 1;
      },
    },
  };

  test.each([
    'resource.few.all(a, resource.few.all(b, resource.few.all(c, true)))',
    'resource.few.all(a, resource.few.all(b, resource.few.all(c, true))) || true',
    'resource.few.exists(a, resource.few.exists(b, resource.absent))',
    'resource.few.exists(a, resource.few.exists(b, 1 / 0 == 1))',
    'resource.few.all(a, resource.few.all(b, now.getHours("Asia/Tokyo") >= 0))',
    '-1 in resource.many',
    'resource.many == resource.many',
    '2 in resource.endless',
    'resource.text.matches("b")',
    'resource.text.contains("b")',
    'resource.short.lastIndexOf(resource.short + "b") > 0',
    'size(resource.short.split("").join(resource.short)) > 0',
    doubled('"ab"', 'x + x'),
    doubled('[1]', 'x + x'),
    doubled('"ab"', '[x, x].join()'),
  ])('a condition that needs too much work is stopped (%#)', (source) => {
    expect(run(source, big)).toEqual(failure('limit of 100000 steps'));
  });

  test('a pattern that would backtrack for ever is answered', () => {
    expect(run('resource.s.matches("^(a+)+$")', { s: `${'a'.repeat(5000)}!` })).toBe(false);
  });

  test('ordinary work on a large input fits, each time', () => {
    const condition = compileCondition('9999 in resource.list && resource.list.all(x, x >= 0)');
    const inputs = { subject: [], role: [], context: [], now, resource: [{ list: range(10_000) }] };
    expect(range(5).map(() => condition.evaluate(inputs))).toEqual(Array(5).fill(true));
  });
});

describe('time', () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each([
    ['UTC', 0],
    ['America/New_York', 300],
    ['Pacific/Kiritimati', -840],
  ])('is the same on a host in %s', (zone, offset) => {
    vi.stubEnv('TZ', zone);
    expect(now.getTimezoneOffset()).toBe(offset);
    // 02:30 on this day does not exist in New York.
    expect(run('now.getHours("Europe/Paris") == 2 && now.getHours() == 1')).toBe(true);
    expect(
      run('now.getHours(resource.zone) == 7 && now.getMinutes("+05:45") == 15', { zone: 'Asia/Kathmandu' }),
    ).toBe(true);
    expect(run('now.getDayOfWeek("America/Los_Angeles") == 6 && now.getDate("-08:00") == 9')).toBe(true);
    expect(run('timestamp("2030-07-01T00:00:00Z").getDayOfYear() == 181')).toBe(true);
    expect(run('resource.at < now', { at: '2030-03-10T01:00:00' })).toEqual(failure('with its offset'));
  });
});
