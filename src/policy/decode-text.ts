import { badInput } from '../model/errors.js';

/** The characters 0x80 to 0x9F of Windows-1252. Some Node versions decode it as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/**
 * Decodes a file in UTF-8, UTF-16 or Windows-1252. It drops the byte-order mark, and keeps the line ends.
 * Throws `BAD_USER_INPUT` for anything else.
 */
export function decodeText(bytes: Uint8Array): string {
  const detected = detectEncoding(bytes);
  const text =
    decodeStrictly(bytes, detected ?? 'utf-8') ?? (detected ? undefined : decodeWindows1252(bytes));
  if (text === undefined || text.includes('\0')) {
    throw badInput('The file is damaged, or is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.');
  }
  return text.replace(/^\uFEFF+/, '');
}

/** Returns the encoding that a file's first bytes show, or undefined if it could be UTF-8 or Windows-1252. */
export function detectEncoding(bytes: Uint8Array): string | undefined {
  return readByteOrderMark(bytes) ?? guessUtf16(bytes);
}

function readByteOrderMark([a, b, c]: Uint8Array): string | undefined {
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  return a === 0xef && b === 0xbb && c === 0xbf ? 'utf-8' : undefined;
}

/**
 * Recognizes UTF-16 that has no byte-order mark. No other supported encoding has zero bytes. In UTF-16, each
 * ASCII separator or line end has one, and its side of the pair shows the byte order.
 */
function guessUtf16(bytes: Uint8Array): string | undefined {
  let even = 0;
  let odd = 0;
  const length = Math.min(bytes.length, 65_536);
  for (let i = 0; i < length; i++) {
    if (bytes[i] !== 0) continue;
    if (i % 2 === 0) even++;
    else odd++;
  }
  if (even + odd === 0) return undefined;
  // A stray zero byte in 8-bit text must not make the whole file decode as UTF-16.
  if (Math.max(even, odd) < length / 200) return 'utf-8';
  return odd >= even ? 'utf-16le' : 'utf-16be';
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Throws if most of the file's non-ASCII text is valid UTF-8. Decoding such a file as Windows-1252, because
 * of one bad byte, would turn each accented letter into two wrong characters.
 */
function refuseDamagedUtf8(bytes: Uint8Array): void {
  const text = new TextDecoder().decode(bytes);
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 0x7f) balance += text[i] === '\uFFFD' ? -1 : 1;
  }
  if (balance < 0) return;
  const line = text.slice(0, text.indexOf('\uFFFD')).split(/\r\n?|\n/).length;
  throw badInput(`The file mixes UTF-8 with another encoding, at line ${line}. Save it as UTF-8.`);
}

function decodeWindows1252(bytes: Uint8Array): string {
  refuseDamagedUtf8(bytes);
  return new TextDecoder('windows-1252')
    .decode(bytes)
    .replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}
