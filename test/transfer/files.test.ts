import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatCsvCell, unescapeFormula } from '../../src/cli/roster-file/formulas.js';
import { HEADER, cli, readFile, scratch, workbook } from './support.js';

const PLAIN = `${HEADER}user:zoë€,viewer,project:007,2030-12-31\nuser:1e5,editor,global,\n`;
const ROWS = [
  { assignable: 'user:zoë€', role: 'viewer', on: 'project:007', expiresAt: Date.UTC(2030, 11, 31) },
  { assignable: 'user:1e5', role: 'editor', on: 'global', expiresAt: null },
];
const COLUMNS = ['assignable', 'role', 'on', 'expiresAt'];
const windows1252 = (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const faults = async (content: string | Uint8Array) =>
  (await readFile(content)).problems.map(({ line, column, cause }) => `${line} ${column}: ${cause}`);

describe('CSV', () => {
  test.each(
    Object.entries({
      'UTF-8': PLAIN,
      'a byte-order mark': `\uFEFF${PLAIN}`,
      'UTF-16': Buffer.from(`\uFEFF${PLAIN}`, 'utf16le'),
      'big-endian UTF-16 with no mark': Buffer.from(PLAIN, 'utf16le').swap16(),
      'Windows-1252': windows1252(PLAIN),
      semicolons: `sep=;\n${PLAIN.replaceAll(',', ';')}`,
      tabs: PLAIN.replaceAll(',', ' \t '),
      'mixed line ends': PLAIN.replace('\n', '\r').replace('\n', '\r\n').trimEnd(),
      'stray spaces around quotes': PLAIN.replace(/[^,\n]+/g, ' "\u00a0$& " '),
      'a title and empty rows': `The "Q4 roster, by role\n\n,,,\n${PLAIN.replaceAll('\n', '\n\n,,,\n')}`,
      'a repeated header': PLAIN.replace('user:1e5', `${HEADER}$&`),
      'other columns in another order and case':
        'Expires At,"Notes\n(free)",ON,Role,Assignable\n31 Dec 2030,"a, ""b""\nc",project:007,viewer,user:zoë€\n,5" disk,Global,editor,user:1e5',
    }),
  )('a file with %s gives the same rows', async (_, content) => {
    expect(await readFile(content)).toMatchObject({ rows: ROWS, problems: [] });
  });

  test.each(['utf8', 'utf16le', 'latin1'] as const)(
    'a long file in %s keeps its text and lines',
    async (encoding) => {
      const ids = Array.from({ length: 6000 }, (_, n) => `user:${n < 3000 ? 'e' : 'é'}${n}`);
      const text = HEADER + ids.map((id) => `${id},viewer,global,\r\n`).join('');
      const { rows } = await readFile(Buffer.from(text, encoding));
      expect(rows.map(({ line, assignable }) => `${line} ${assignable}`)).toEqual(
        ids.map((id, n) => `${n + 2} ${id}`),
      );
    },
  );

  test('a code page is named in a note, and an option picks another', async () => {
    const bytes = Buffer.from(`${HEADER}user:\xe6,viewer,global,`, 'latin1');
    expect((await readFile(bytes)).notes.join()).toContain('read as Windows-1252');
    expect((await readFile(bytes, { encoding: 'windows-1251' })).rows[0]?.assignable).toBe('user:ж');
    expect((await readFile(windows1252(PLAIN), { encoding: 'cp1252' })).rows).toMatchObject(ROWS);
  });

  test('every bad cell is reported with its line, also past a cell of several lines', async () => {
    const rows = [
      'user:a,viewer,global,,"two\nlines"',
      '007,,project,03/04/2030,',
      'user:b,viewer,global,Dec 31, 2030,x',
      'user:c,viewer,global,,"open\nuser:d,viewer,global,,shut"',
      'user:e,viewer,global,,"never closed\nuser:f,viewer,global,,',
    ];
    expect(await faults(`Title\n${HEADER.trim()},notes\n${rows.join('\n')}`)).toEqual([
      expect.stringMatching(/^5 assignable: "007" is not a ref/),
      '5 role: Give a role.',
      expect.stringMatching(/^5 on: "project" is not a ref/),
      '5 expiresAt: It could be 2030-04-03 or 2030-03-04. Say which with --date-order.',
      expect.stringMatching(/^6 null: It has more cells/),
      expect.stringMatching(/^7 null: A quote here is not closed/),
      expect.stringMatching(/^9 null: A quote here is misplaced or not closed/),
    ]);
  });

  test.each([
    ['nothing', '', 'needs a header'],
    ['a missing column', 'user,role,on\n', 'Line 1 has "user", "role", "on", but lacks assignable'],
    ['a column twice', 'assignable,role,on,Role\n', 'role twice'],
    [
      'an expiry under another name',
      'assignable,role,on,Valid until\n',
      '"Valid until" looks like an expiry',
    ],
    ['a misspelt expiry', 'assignable,role,on,epxiresAt\n', 'looks like an expiry'],
    ['two encodings', Buffer.concat([Buffer.from(PLAIN), windows1252(PLAIN)]), 'another encoding, at line 5'],
    [
      'a Cyrillic code page',
      windows1252(`${HEADER}user:\xe8\xe2\xe0\xed,viewer,global`),
      'Line 2 is not UTF-8',
    ],
    ['an endless line', HEADER + 'x'.repeat(2 ** 21), 'Line 2 is larger than the limit of 1 MiB'],
    [
      'the old Excel format',
      Buffer.from('d0cf11e0a1b11ae1', 'hex'),
      'Save it as CSV, or as an Excel workbook',
    ],
  ])('a file with %s is refused', async (_, content, message) => {
    await expect(readFile(content)).rejects.toThrow(message);
  });

  test('a file past the limit is refused unread', async () => {
    const path = scratch('huge.csv', PLAIN);
    truncateSync(path, 2 ** 30 + 1);
    expect(await cli('import', path)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('limit of 1024 MiB'),
    });
  });

  test('no cell starts a formula, wherever a spreadsheet splits the line, and each reads back as it was', () => {
    const text = fc.string({ unit: fc.constantFrom(...`=+-@＝'";, a`), minLength: 1 });
    fc.assert(
      fc.property(text, (value) => {
        const cell = formatCsvCell(value);
        for (const part of cell.split(';')) expect(part).not.toMatch(/^[\s"]*[=+\-@＝]/);
        const unquoted = cell.startsWith('"') ? cell.slice(1, -1).replaceAll('""', '"') : cell;
        expect(unescapeFormula(unquoted)).toBe(value);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

describe('workbooks', () => {
  const sheet = (expiry: any) => [
    ['Roster'],
    [],
    [null, ...COLUMNS],
    [null, 'user:zoë€', 'viewer', 'project:007', expiry],
    [
      7,
      { xml: 't="inlineStr"><is><r><t>user:</t></r><r><t>1e5</t></r><rPh><t>x</t></rPh></is>' },
      'editor',
      'global',
    ],
  ];

  test.each([
    ['a day number', 47848, false],
    ['a day number from 1904', 46386, true],
    ['text', '31.12.2030', true],
    ['an ISO cell', { xml: 't="d"><v>2030-12-31T00:00:00</v>' }, false],
    ["a formula's result", { xml: '><f>DATE(2030,12,31)</f><v>47848</v>' }, false],
  ])('a date as %s gives the same rows', async (_, expiry, from1904) => {
    const { rows, problems } = await readFile(
      workbook({ Notes: [['Read me']], Roles: sheet(expiry) }, { from1904 }),
    );
    expect({ rows, problems }).toMatchObject({ rows: ROWS, problems: [] });
    expect(rows.map(({ line }) => line)).toEqual([4, 5]);
  });

  test.each([
    [
      'a formula with no result',
      sheet({ xml: '><f>TODAY()</f><v></v>' }),
      '',
      'Its formula has no saved result',
    ],
    ['a failed formula', sheet({ xml: 't="e"><v>#N/A</v>' }), '', 'Its formula has failed'],
    ['a bare year', sheet(2030), '', 'It is not a date'],
    [
      'a merged cell',
      sheet(47848),
      '<mergeCell ref="A1:E2"/><mergeCell ref="E4:E5"/>',
      'These cells are merged',
    ],
  ])('%s never passes for no expiry', async (_, rows, after, cause) => {
    expect(await faults(workbook({ rows }, { after }))).toEqual([
      expect.stringContaining(`4 expiresAt: ${cause}`),
    ]);
  });

  test('a long sheet keeps each shared text', async () => {
    const ids = Array.from({ length: 1500 }, (_, n) => `user:é${n}`);
    const { rows } = await readFile(
      workbook({ rows: [COLUMNS, ...ids.map((id) => [id, 'viewer', 'global'])] }),
    );
    expect(rows.map(({ assignable }) => assignable)).toEqual(ids);
  });

  test('of several rosters one must be chosen, unless the others are hidden', async () => {
    const sheets = { Old: [COLUMNS], New: sheet(47848) };
    await expect(readFile(workbook(sheets))).rejects.toThrow('"Old", "New" each hold a roster');
    await expect(readFile(workbook(sheets), { sheet: 'x' })).rejects.toThrow('There is no sheet "x"');
    expect((await readFile(workbook(sheets), { sheet: 'new' })).rows).toMatchObject(ROWS);
    expect((await readFile(workbook(sheets, { hidden: 'Old' }))).rows).toMatchObject(ROWS);
  });

  test('a part that would expand past the limit, or past its stated size, is refused', async () => {
    const stating = (size: number) => {
      const bytes = workbook({ rows: sheet(47848) });
      bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/worksheets/sheet0.xml') - 22);
      return bytes;
    };
    await expect(readFile(stating(2 ** 31))).rejects.toThrow('larger than the limit of 1024 MiB');
    await expect(readFile(stating(10))).rejects.toThrow('damaged');
    await expect(readFile(workbook({ rows: [['x'.repeat(2 ** 22)]] }))).rejects.toThrow('A cell is larger');
    await expect(readFile(workbook({ rows: sheet(1) }).subarray(0, 300))).rejects.toThrow('damaged');
  });
});
