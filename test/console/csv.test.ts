import { expect, test } from 'vitest';
import { formatCsv } from '../../src/console/views/review/csv.js';

test('quotes, commas and line breaks stay inside their cells', () => {
  expect(formatCsv([['a,b', 'say "hi"', 'one\ntwo', ''], ['user:a-b']])).toBe(
    '"a,b","say ""hi""","one\ntwo",""\r\n"user:a-b"\r\n',
  );
});

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\tx', '\rx', ' =1', '\u200b=1', '＝1'])(
  'a cell that starts as %j does is not a formula',
  (text) => {
    expect(formatCsv([[text]])).toBe(`"'${text}"\r\n`);
  },
);

test('nor is one that a spreadsheet would split off at a semicolon', () => {
  expect(formatCsv([['user:a;=1+1;b']])).toBe(`"user:a;'=1+1;b"\r\n`);
});
