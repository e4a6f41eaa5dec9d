import { times } from './fixture.js';

const check = 'check(input: { subject: "user:a", permission: "p", on: "global" }) { allowed }';
const doubling = times(40, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`);
const chained = times(
  300,
  (n) => `fragment F${n} on Tenant { ${n % 50 ? `...F${n + 1}` : `parent { ...F${n + 1} }`} }`,
);
const inputs = Array.from({ length: 5000 }, () => ({ subject: 'user:a', permission: 'p', on: 'global' }));

/** Requests past a default limit: what each is, a word of its refusal, its query and its variables. */
export const OVERSIZED: [string, string, string, object?][] = [
  ['too many tokens', 'tokens limit', `{ a(b: [${'1 '.repeat(100_000)}]) }`],
  ['too deep a query', 'depth limit', `{ viewer { tenant { ${'parent { '.repeat(30)} ref ${'}'.repeat(33)}`],
  ['fields that overflow the parser', 'nests deeper', `${'{ a '.repeat(30_000)}${'}'.repeat(30_000)}`],
  [
    'a value that overflows the parser',
    'nests deeper',
    `{ a(b: ${'['.repeat(40_000)}${']'.repeat(40_000)}) }`,
  ],
  ['a deep type', 'nests deeper', `query ($a: ${'['.repeat(500)}Int${']'.repeat(500)}) { __typename }`],
  [
    'deep variables',
    'nests deeper',
    '{ __typename }',
    JSON.parse(`${'{"a":'.repeat(500)}1${'}'.repeat(500)}`),
  ],
  ['too many aliases', 'aliases limit', `{ ${times(1001, (n) => `a${n}: __typename`)} }`],
  [
    'aliases multiplied by a fragment',
    'aliases limit',
    `{ ${times(40, (n) => `v${n}: viewer { ...A }`)} } fragment A on Viewer { ${times(40, (n) => `a${n}: ref`)} }`,
  ],
  ['one field repeated', 'comparisons limit', `{ ${'__typename '.repeat(50_000)} }`],
  ['a field with arguments repeated', 'comparisons limit', `{ ${times(500, () => check)} }`],
  [
    'repeats in an unused fragment',
    'comparisons limit',
    `{ __typename } fragment A on Query { ${'a '.repeat(50_000)} }`,
  ],
  [
    'many fragments side by side',
    'comparisons limit',
    `{ ${times(5000, (n) => `...F${n}`)} } ${times(5000, (n) => `fragment F${n} on Query { a${n} }`)}`,
  ],
  ['chains of fragments at each level', 'nests deeper', `{ viewer { tenant { ...F0 } } } ${chained}`],
  ['fragments that double', 'tokens limit', `{ ...F0 } ${doubling}`],
  [
    'a long chain of fragments',
    'nests deeper',
    `{ ...F0 } ${times(9000, (n) => `fragment F${n} on Query { ...F${n + 1} }`)}`,
  ],
  [
    'pages within pages',
    'cost limit',
    'query ($n: Int = 1000) { roleables(first: $n) { nodes { roster(first: $n) { nodes { on } } } } }',
  ],
  [
    'one batch used many times',
    'cost limit',
    `query ($i: [CheckInput!]!) { ${times(100, (n) => `a${n}: checkMany(inputs: $i) { allowed }`)} }`,
    { i: inputs },
  ],
  [
    'introspection many times',
    'cost limit',
    `{ ${times(900, (n) => `a${n}: __schema { types { fields { name type { name } } } }`)} }`,
  ],
];
