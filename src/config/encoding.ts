import { badInput, quote } from '../model/errors.js';
import { decodeText } from '../policy/decode-text.js';

export type Encode = (text: string) => Buffer;

const UNICODE: readonly Encode[] = [
  (text) => Buffer.from(text, 'utf8'),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
];

/** Decodes a file. It also returns an encoder that turns the text back into exactly the same bytes. */
export function decodeReversibly(bytes: Buffer): { text: string; encode: Encode } {
  const text = decodeText(bytes);
  for (const encode of UNICODE) {
    const body = encode(text);
    const count = (bytes.length - body.length) / encode('\uFEFF').length;
    const marks = '\uFEFF'.repeat(Math.max(count, 0));
    if (encode(marks + text).equals(bytes)) return { text, encode: (edited) => encode(marks + edited) };
  }
  return { text, encode: encodeWindows1252 };
}

function encodeWindows1252(text: string): Buffer {
  const upperHalf = decodeText(Uint8Array.from({ length: 128 }, (_, index) => 128 + index));
  const cannotHold = (what: string) =>
    badInput(`The file is in Windows-1252, which cannot hold ${what}. Save it as UTF-8 first.`);
  const latin = text.replace(/\P{ASCII}/gu, (character) => {
    const index = upperHalf.indexOf(character);
    if (index < 0) throw cannotHold(quote(character));
    return String.fromCharCode(128 + index);
  });
  const bytes = Buffer.from(latin, 'latin1');
  // Some runs of Windows-1252 are also valid UTF-8, and would be read back as that.
  if (decodeText(bytes) !== text) throw cannotHold('this text unambiguously');
  return bytes;
}
