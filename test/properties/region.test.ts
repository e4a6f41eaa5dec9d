import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildRegion } from '../../src/lists/region.js';
import { Tally, anyDice, runs } from './support/dice.js';

test('a scope lies in a region exactly when its nearest anchor is included, however often the answer flips', () => {
  const tally = new Tally();
  fc.assert(
    fc.property(anyDice, (dice) => {
      // Each scope comes after its parent, as `buildRegion` needs.
      const scopes: any[] = [];
      for (let n = 0; n < 20; n++) {
        const scope: any = { ref: `folder:${n}` };
        scope.chain = [scope, ...(dice.pick(scopes.slice(-3))?.chain ?? [])];
        scopes.push(scope);
      }
      const anchors = scopes.filter(() => dice.chance(60));
      const included = new Set(anchors.filter(() => dice.chance(50)));
      const region = buildRegion(anchors, (anchor) => included.has(anchor));
      tally.add(`${region.length} levels`);

      for (const { ref, chain } of scopes) {
        // This is how `liesInRegion` reads a region in SQL.
        const isInside = region.reduceRight(
          (inner, level) => chain.some((above: any) => level.includes(above.ref)) && !inner,
          false,
        );
        expect(isInside, ref).toBe(included.has(chain.find((above: any) => anchors.includes(above))));
      }
    }),
    runs(200),
  );
  expect(tally.missing(['1 levels', '2 levels', '3 levels', '4 levels'])).toEqual([]);
});
