import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fillTemplate } from '../../src/directives/execute/fill-template.js';
import { parseTemplate } from '../../src/directives/build/parse-template.js';
import { parseRef, typeOf } from '../../src/model/refs.js';

const piece = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom('{self.id}', '{args.a.b}', '{context.x}', '-', 'a', ':') },
  fc.constantFrom(
    '{',
    '}',
    '.',
    'self',
    'global',
    'tenant',
    '*',
    ' ',
    '\n',
    '\ud800',
    '{}',
    '{self.__proto__}',
  ),
  fc.string({ unit: 'binary', maxLength: 2 }),
);
const text = fc
  .tuple(fc.constantFrom('', 'doc:'), fc.array(piece, { maxLength: 5 }))
  .map(([start, rest]) => start + rest.join(''));

describe('a random template', () => {
  it('is refused with a reason, or is read without loss and keeps its type for any value', () => {
    const seen = { refused: 0, typed: 0, whole: 0 };
    fc.assert(
      fc.property(text, text, (template, value) => {
        const scope = parseTemplate(template);
        if (typeof scope === 'string') {
          seen.refused++;
          return void expect(scope).toContain(' is not a scope: ');
        }
        const holes = scope.paths.map(({ root, keys }) => `{${[root, ...keys].join('.')}}`);
        expect(String.raw({ raw: scope.literals }, ...holes)).toBe(template);
        if (holes.length === 0 && scope.type === undefined)
          return void expect(['global', 'tenant']).toContain(template);
        const fill = (given: string) =>
          fillTemplate(
            scope,
            holes.map(() => given),
          );
        if (scope.type === undefined) {
          seen.whole++;
          return void expect(fill(value)).toEqual(value === '' ? [] : [value]);
        }
        seen.typed++;
        expect(() => parseRef(fill('7')[0])).not.toThrow();
        for (const ref of fill(value)) expect(typeOf(ref)).toBe(scope.type);
      }),
      { seed: 20_261, numRuns: 5000 },
    );
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
  });
});
