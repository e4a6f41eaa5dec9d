import { typeText } from '../model/env-lookup.js';
import { RostraError } from '../model/errors.js';
import { Source } from './source.js';
import { Tree } from './tree.js';
import { toPlain, type ConfigValue } from './values.js';

const LOOKUP = /\$\{[^{}]*\}/g;
/** Private-use characters stand in for a look-up's braces, which would otherwise end a list's item. */
const [OPEN, CLOSE] = ['\u{10FFFC}', '\u{10FFFD}'];

/**
 * Gives typed text its type: `40`, `true`, `null`, `[a, b]`, `{ a: 1 }` or `'quoted text'`. All else is text as
 * it stands, so `*`, `007`, `a: b`, `#1` and `${NAME:-default}` need no quotes.
 */
export function parseValue(text: string): ConfigValue {
  if (/^-?[1-9]\d{15,}$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
  if (!/^[[{]|^'([^']|'')*'$|^"([^"\\]|\\.)*"$/.test(text)) return typeText(text);
  const masked = text.replace(LOOKUP, (lookup) => `$${OPEN}${lookup.slice(2, -1)}${CLOSE}`);
  const { root } = new Tree(Source.of(masked), 'The value', undefined);
  if (root.style === 'block')
    throw new RostraError('BAD_USER_INPUT', 'The value has text after its closing bracket.');
  return toPlain(root.value, (item) => item.replaceAll(OPEN, '{').replaceAll(CLOSE, '}'));
}
