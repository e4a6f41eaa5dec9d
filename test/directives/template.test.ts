import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fillTemplate } from '../../src/directives/execute/scope-template.js';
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
      fc.property(text, text, (source, value) => {
        const template = parseTemplate(source);
        if (typeof template === 'string') {
          seen.refused++;
          return void expect(template).toContain(' is not a scope: ');
        }
        const holes = template.paths.map(({ root, keys }) => `{${[root, ...keys].join('.')}}`);
        expect(String.raw({ raw: template.literals }, ...holes)).toBe(source);
        if (holes.length === 0 && template.type === undefined)
          return void expect(['global', 'tenant']).toContain(source);
        const fill = (given: string) =>
          fillTemplate(
            template,
            holes.map(() => given),
          );
        if (template.type === undefined) {
          seen.whole++;
          return void expect(fill(value)).toEqual(value === '' ? [] : [value]);
        }
        seen.typed++;
        expect(() => parseRef(fill('7')[0])).not.toThrow();
        for (const ref of fill(value)) expect(typeOf(ref)).toBe(template.type);
      }),
      { seed: 20_261, numRuns: 5000 },
    );
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(50);
  });
});
