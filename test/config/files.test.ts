import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { openConfig } from '../../src/config/index.js';

let folder: string;
let file: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), 'rostra-config-'));
  file = join(folder, 'a.yaml');
  fs.writeFileSync(file, 'a: 1\n');
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

async function withEdit(value: string | number, path = file) {
  const config = await openConfig(path);
  config.at('a').set(value);
  return config;
}

describe('a file', () => {
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  it.each([
    ['UTF-8', (text: string) => Buffer.from(text)],
    ['UTF-8 with a mark', (text: string) => Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16],
    ['UTF-16LE with a mark', (text: string) => utf16(`\uFEFF${text}`)],
    ['UTF-16BE', (text: string) => utf16(text).swap16()],
    ['UTF-16BE with a mark', (text: string) => utf16(`\uFEFF${text}`).swap16()],
    ['Windows-1252', (text: string) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1')],
  ])('in %s is saved in it', async (_name, encode) => {
    fs.writeFileSync(file, encode('# café €\r\na: 1 # é\nb: 2'));
    await (await withEdit('né €')).save();
    expect(fs.readFileSync(file)).toEqual(encode('# café €\r\na: né € # é\nb: 2'));
  });

  it('in Windows-1252 refuses a character that it cannot hold', async () => {
    fs.writeFileSync(file, Buffer.from('a: é\n', 'latin1'));
    await expect(withEdit('日')).rejects.toThrow('cannot hold "日"');
  });

  it('is refused when it is missing, a folder, or too large', async () => {
    await expect(openConfig(join(folder, 'none'))).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(openConfig(folder)).rejects.toThrow('is not a regular file');
    fs.truncateSync(file, 8 * 1024 * 1024 + 1);
    await expect(openConfig(file)).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

describe('saving', () => {
  it('keeps the mode and a link, and leaves nothing else behind', async () => {
    const link = join(folder, 'link.yaml');
    fs.chmodSync(file, 0o660);
    fs.symlinkSync('a.yaml', link);
    await (await withEdit(2, link)).save();
    expect(fs.readlinkSync(link)).toBe('a.yaml');
    expect(fs.readFileSync(file, 'utf8')).toBe('a: 2\n');
    expect(fs.statSync(file).mode & 0o777).toBe(0o660);
    expect(fs.readdirSync(folder)).toEqual(['a.yaml', 'link.yaml']);
  });

  it('never writes into the old file, so a reader sees one whole version', async () => {
    const reader = fs.openSync(file, 'r');
    await (await withEdit(2)).save();
    expect(fs.readFileSync(reader, 'utf8')).toBe('a: 1\n');
    fs.closeSync(reader);
  });

  it('refuses a file that has changed or gone meanwhile', async () => {
    const config = await withEdit(2);
    fs.writeFileSync(file, 'a: 9\n');
    await expect(config.save()).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(fs.readFileSync(file, 'utf8')).toBe('a: 9\n');
    fs.rmSync(file);
    await expect(config.save()).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  it('lets exactly one of several racing editors win', async () => {
    const editors = await Promise.all([2, 3, 4, 5, 6].map((value) => withEdit(value)));
    const results = await Promise.allSettled(editors.map((editor) => editor.save()));
    const winners = editors.filter((_, index) => results[index]!.status === 'fulfilled');
    expect(winners.map((editor) => editor.render())).toEqual([fs.readFileSync(file, 'utf8')]);
  });

  it('gets past the lock of an interrupted save', async () => {
    const lock = join(folder, '.a.yaml.lock');
    fs.writeFileSync(lock, '');
    fs.utimesSync(lock, 0, 0);
    await (await withEdit(2)).save();
    expect(fs.readdirSync(folder)).toEqual(['a.yaml']);
  });

  it('starts the diff afresh, and writes nothing twice', async () => {
    const config = await withEdit(2);
    expect(config.diff()).toBe(`--- ${file}\n+++ ${file}\n@@ -1,1 +1,1 @@\n-a: 1\n+a: 2\n`);
    expect(await Promise.all([config.save(), config.save()])).toEqual([true, false]);
    expect(config.diff()).toBe('');
    config.at('a').set(3);
    expect(await config.save()).toBe(true);
  });

  it('makes a missing file when asked, unless someone else has made it', async () => {
    const path = join(folder, 'new.yaml');
    const [first, second] = [
      await openConfig(path, { create: true }),
      await openConfig(path, { create: true }),
    ];
    first.at('a').set(1);
    await first.save();
    await expect(second.save()).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(fs.readFileSync(path, 'utf8')).toBe('a: 1\n');
  });
});
