import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { decodeText } from '../../src/policy/decode-text.js';
import { MAX_YAML_SIZE, parseYaml, readYamlFile } from '../../src/policy/yaml/read-file.js';

const folder = mkdtempSync(join(tmpdir(), 'rostra-yaml-'));
afterAll(() => rmSync(folder, { recursive: true }));

function save(bytes) {
  const path = join(folder, 'file.yaml');
  writeFileSync(path, bytes);
  return path;
}
const valueOf = (text) => parseYaml(text, 'a.yaml')[0].value;
const overLimit = (words) =>
  expect.objectContaining({ code: 'LIMIT_EXCEEDED', message: expect.stringContaining(words) });

describe('decodeText', () => {
  const encodings = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  test.each(Object.entries(encodings))('reads %s with and without a byte-order mark', (_, encode) => {
    for (const text of ['title: Café “€” 😀\r\n', '管理者一覧: 一\n', 'a', '']) {
      expect(decodeText(encode(text))).toBe(text);
      expect(decodeText(encode(`\uFEFF${text}`))).toBe(text);
    }
  });

  test('reads what is not UTF-8 as Windows-1252', () => {
    expect(decodeText(Uint8Array.of(0x43, 0xe9, 0x80, 0x93, 0x94, 0x9f))).toBe('Cé€“”Ÿ');
  });

  test.each([
    ['cut-off UTF-16', Buffer.from('\uFEFFabc', 'utf16le').subarray(0, 7)],
    ['UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])],
    ['marked UTF-8 that is not', Buffer.from([0xef, 0xbb, 0xbf, 0xe9, 0x61])],
    ['UTF-8 with one byte of another encoding', Buffer.concat([Buffer.from('é\n'), Buffer.of(0xe9, 0x0a)])],
    ['text with a stray zero', Buffer.from(`${'a'.repeat(999)}\0`)],
  ])('refuses %s', (_, bytes) => {
    expect(() => decodeText(bytes)).toThrow('Save it as UTF-8');
  });
});

describe('a YAML file', () => {
  test.each(['\n', '\r\n', '\r'])('gives the same values and lines with the line end %j', async (end) => {
    const text = ['a: 1', '---', 'b:', '  - |', '    x', '  - on: y', ''].join(end);
    const [first, second] = await readYamlFile(save(Buffer.from(text, 'utf16le')));
    expect([first.value, second.value]).toEqual([{ a: 1 }, { b: ['x\n', { on: 'y' }] }]);
    expect(second.locate(['b', 1, 'on'])).toEqual({ line: 6, column: 9 });
    expect(second.locate(['b', 1, 'on'], 'key')).toEqual({ line: 6, column: 5 });
    expect(second.locate(['b', 1, 'absent'])).toEqual({ line: 6, column: 5 });
  });

  test('keeps keys and large integers exact', () => {
    expect(valueOf('007: 9007199254740993\n7: 1\n1.0: 2001-01-01')).toEqual({
      '007': '9007199254740993',
      7: 1,
      '1.0': '2001-01-01',
    });
  });

  test('may use anchors as often as it likes, and merge keys', () => {
    expect(valueOf('a: &a { x: 1, y: 2 }\nb: { y: 3, <<: *a }')).toMatchObject({ b: { x: 1, y: 3 } });
    expect(valueOf(`- &a [1]\n${'- *a\n'.repeat(500)}`)).toHaveLength(501);
  });

  test.each([
    ['a: 1\nb: 2\n"a": 3', 'a.yaml:3:1: The key "a" is given twice.'],
    ['a:\n\tb: 1', 'a.yaml:2:1: Tabs are not allowed'],
    ['a:\u00a01\nb: 2', 'no-break space'],
    ['a: &a [*a]', 'inside its own anchor'],
    ['a: ]\n'.repeat(100_000), 'a.yaml has 20 mistakes'],
  ])('is refused with the position of its mistake (%#)', (text, message) => {
    expect(() => valueOf(text)).toThrow(message);
  });

  test('is refused when its aliases explode', () => {
    const levels = Array.from({ length: 30 }, (_, i) => `l${i + 1}: &l${i + 1} [${`*l${i}, `.repeat(9)}]`);
    expect(() => valueOf(['l0: &l0 x', ...levels].join('\n'))).toThrow(overLimit('aliases'));
  });

  test('is refused when it nests too deeply, also through aliases', () => {
    expect(() => valueOf('['.repeat(200_000))).toThrow(overLimit('nested'));
    const wrap = (inner) => '['.repeat(60) + inner + ']'.repeat(60);
    expect(() => valueOf(`a: &a ${wrap('1')}\nb: ${wrap('*a')}`)).toThrow(overLimit('nested'));
  });

  test('is refused past the size limit', async () => {
    await expect(readYamlFile(save(Buffer.alloc(MAX_YAML_SIZE + 1, '#')))).rejects.toEqual(
      overLimit('8388608'),
    );
  });

  test('that cannot be read is named, with the cause', async () => {
    await expect(readYamlFile(join(folder, 'no.yaml'))).rejects.toThrow('no.yaml": there is no such file');
    await expect(readYamlFile(folder)).rejects.toThrow('it is a folder');
  });
});
