import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareText, idOf, parseRef, typeOf } from '../../src/model/refs.js';
import { runs } from './support/dice.js';

const types = new Map((['uuid', 'ulid', 'integer'] as const).map((idFormat) => [idFormat, { idFormat }]));
const unit = fc.oneof(
  fc.constantFrom(
    ...'aZ07:*-+. ',
    '\t',
    '\n',
    '\0',
    '\x7f',
    '\x85',
    '\xa0',
    '\u2028',
    '\ufeff',
    '\ud83d',
    '\ude00',
    '😀',
    '～',
  ),
  fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
);
const text = fc.string({ unit, maxLength: 6 });
const long = fc
  .tuple(fc.constantFrom('a', 'é', '😀'), fc.integer({ min: 253, max: 257 }))
  .map(([one, count]) => one.repeat(count));

function parsed(value: unknown) {
  try {
    return parseRef(value, types);
  } catch (error) {
    expect(error).toMatchObject({ code: 'BAD_USER_INPUT' });
    expect((error as Error).message.length).toBeLessThan(2500);
    return undefined;
  }
}

function isId(id: string) {
  const points = [...id].map((character) => character.codePointAt(0)!);
  const isRefused = (point: number) =>
    point < 0x20 || (point >= 0x7f && point < 0xa0) || (point >= 0xd800 && point < 0xe000);
  return (
    points.length >= 1 && points.length <= 255 && id !== '*' && id.trim() === id && !points.some(isRefused)
  );
}

test('an id is kept exactly, or refused for a reason that the manual gives', () => {
  const property = fc.property(fc.oneof({ arbitrary: text, weight: 9 }, long), (id) => {
    const ref = parsed(`user:${id}`);
    expect(ref && [typeOf(ref), idOf(ref)]).toEqual(isId(id) ? ['user', id] : undefined);
  });
  fc.assert(property, runs(4000));
});

test('any value is refused as bad input, or gives a ref that parses to itself', () => {
  const typed = fc.tuple(fc.oneof(text, fc.constantFrom(...types.keys(), 'global', '__proto__')), text);
  const property = fc.property(
    fc.oneof(
      fc.anything({ maxDepth: 1 }),
      typed.map((parts) => parts.join(':')),
    ),
    (value) => {
      const ref = parsed(value);
      if (ref !== undefined)
        expect([typeof value, parsed(ref), typeOf(ref) === 'global']).toEqual([
          'string',
          ref,
          value === 'global',
        ]);
    },
  );
  fc.assert(property, runs(3000));
});

test('every spelling of a formatted id gives the same ref, and one more character gives none', () => {
  const integers = fc.tuple(fc.bigInt(), fc.nat(3), fc.constantFrom('', '+')).map(([n, zeros, plus]) => {
    return ['integer', `${n < 0 ? '-' : plus}${'0'.repeat(zeros)}${n < 0 ? -n : n}`, String(n)];
  });
  const uuids = fc
    .tuple(
      fc.uuid().chain((id) => fc.tuple(fc.mixedCase(fc.constant(id)), fc.constant(id))),
      fc.boolean(),
    )
    .map(([[spelt, id], bare]) => ['uuid', bare ? spelt.replaceAll('-', '') : spelt, id]);
  const ulids = fc.mixedCase(fc.ulid()).map((spelt) => ['ulid', spelt, spelt.toUpperCase()]);
  const property = fc.property(
    fc.oneof(integers, uuids, ulids),
    fc.constantFrom(...'a.\n٣'),
    ([type, spelt, id], more) => {
      expect(parsed(`${type}:${spelt}`)).toBe(`${type}:${id}`);
      expect(parsed(`${type}:${spelt}${more}`)).toBeUndefined();
    },
  );
  fc.assert(property, runs(1000));
});

test('refs sort as their UTF-8 bytes do', () => {
  const id = text.filter(isId);
  const property = fc.property(id, id, id, (start, a, b) => {
    expect(Math.sign(compareText(start + a, start + b))).toBe(Buffer.compare(Buffer.from(a), Buffer.from(b)));
  });
  fc.assert(property, runs(2000));
});
