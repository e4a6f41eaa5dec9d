import { expect, test } from 'vitest';
import { openRostra } from '../support/rostra.js';
import { SURFACES, brokenLines, brokenSdl, readSnapshot } from './support/surface.js';

const rostra = await openRostra({});

test.each(Object.keys(SURFACES))(
  'nothing in the snapshot %s has been removed or changed',
  async (name) => {
    const { describe, broken } = SURFACES[name];
    expect(readSnapshot(name)).not.toMatch(/^\s*$/);
    expect(broken(readSnapshot(name), await describe(rostra))).toEqual([]);
  },
  240_000,
);

test('a removal and a new required input count as breaking, and an addition does not', () => {
  const before = 'AInput :: a: string (required)\n';
  expect(brokenLines(before, `${before}AInput :: b?: string\nBInput :: c: string (required)\n`)).toEqual([]);
  expect(brokenLines(before, `${before}AInput :: b: string (required)\n`)).toHaveLength(1);
  expect(brokenLines(before, '')).toHaveLength(1);

  const query = (fields: string) => `type Query { ${fields} }`;
  expect(brokenSdl(query('a: Int'), query('a(n: Int): Int b: Int'))).toEqual([]);
  for (const after of ['b: Int', 'a(n: Int = 2): Int', 'a(n: Int = 1, m: Int!): Int'])
    expect(brokenSdl(query('a(n: Int = 1): Int'), query(after))).toHaveLength(1);
});
