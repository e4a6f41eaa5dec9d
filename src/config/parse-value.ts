import { typeText } from '../model/env-lookup.js';
import { badInput } from '../model/errors.js';
import { SourceText } from './source.js';
import { SyntaxTree } from './tree.js';
import { toPlain, type ConfigValue } from './values.js';

const LOOKUP = /\$\{[^{}]*\}/g;
/**
 * Private-use characters stand in for a look-up's braces during parsing, because a brace would end a list's
 * item.
 */
const [OPEN, CLOSE] = ['\u{10FFFC}', '\u{10FFFD}'];

/**
 * Converts text that a person typed into a value, as `rostra config set` does. It recognizes numbers, `true`,
 * `false`, `null`, `[a, b]`, `{ a: 1 }` and `'quoted text'`. Anything else stays text, so `*`, `007`, `a: b`,
 * `#1` and `${NAME:-default}` need no quotes.
 *
 * @throws `BAD_USER_INPUT` if text in brackets or quotes is not one valid YAML value.
 * @throws `LIMIT_EXCEEDED` if it is too large or too deeply nested.
 * @example
 * parseValue('40'); // 40
 * parseValue('[posts:read, 2]'); // ['posts:read', 2]
 * parseValue('007'); // '007'
 */
export function parseValue(text: string): ConfigValue {
  if (/^-?[1-9]\d{15,}$/.test(text) && !Number.isSafeInteger(Number(text))) return BigInt(text);
  if (!/^[[{]|^'([^']|'')*'$|^"([^"\\]|\\.)*"$/.test(text)) return typeText(text);
  const masked = text.replace(LOOKUP, (lookup) => `$${OPEN}${lookup.slice(2, -1)}${CLOSE}`);
  const { root } = new SyntaxTree(SourceText.from(masked), 'The value', undefined);
  if (root.style === 'block') throw badInput('The value has text after its closing bracket.');
  return toPlain(root.value, (item) => item.replaceAll(OPEN, '{').replaceAll(CLOSE, '}'));
}
