import { RostraError } from '../model/errors.js';

/** Windows-1252's 0x80 to 0x9F. Some Node versions decode that label as Latin-1, which lacks them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ';

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. Line ends are kept. */
export function decodeText(bytes: Uint8Array): string {
  const detected = detectEncoding(bytes);
  const text =
    decodeStrictly(bytes, detected ?? 'utf-8') ?? (detected ? undefined : decodeWindows1252(bytes));
  if (text === undefined || text.includes('\0')) {
    throw new RostraError(
      'BAD_USER_INPUT',
      'The file is damaged, or is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.',
    );
  }
  return text.replace(/^\uFEFF+/, '');
}

/** The encoding that a file's first bytes show. Undefined leaves UTF-8 and Windows-1252. */
export function detectEncoding(bytes: Uint8Array): string | undefined {
  return readByteOrderMark(bytes) ?? guessUtf16(bytes);
}

function readByteOrderMark([a, b, c]: Uint8Array): string | undefined {
  if (a === 0xff && b === 0xfe) return 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  return a === 0xef && b === 0xbb && c === 0xbf ? 'utf-8' : undefined;
}

/** Only UTF-16 text has zero bytes, and its separators and line ends put them on one side of each pair. */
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
  // A stray zero in 8-bit text must not turn the whole file into other characters.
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

/** One bad byte in a UTF-8 file must not turn each of its accents into two other characters. */
function refuseDamagedUtf8(bytes: Uint8Array): void {
  const text = new TextDecoder().decode(bytes);
  let balance = 0;
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 0x7f) balance += text[i] === '\uFFFD' ? -1 : 1;
  }
  if (balance < 0) return;
  const line = text.slice(0, text.indexOf('\uFFFD')).split(/\r\n?|\n/).length;
  throw new RostraError(
    'BAD_USER_INPUT',
    `The file mixes UTF-8 with another encoding, at line ${line}. Save it as UTF-8.`,
  );
}

function decodeWindows1252(bytes: Uint8Array): string {
  refuseDamagedUtf8(bytes);
  return new TextDecoder('windows-1252')
    .decode(bytes)
    .replace(/[\x80-\x9F]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}
