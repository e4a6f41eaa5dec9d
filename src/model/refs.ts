import { badInput, quote, type RostraError } from './errors.js';

export const GLOBAL = 'global';
export const TENANT = 'tenant';

export type IdFormat = 'string' | 'uuid' | 'ulid' | 'integer';

const TYPE_NAME = /^[A-Za-z_][\w.-]{0,62}$/;
/** In a `u` pattern, a surrogate matches only when it stands alone. */
const UNSAFE_TEXT = /[\p{Cc}\p{Cs}]|^\s|\s$/u;
const UUID = /^([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})$/i;
const ULID = /^[0-7][\dA-HJKMNP-TV-Z]{25}$/i;
const INTEGER = /^(?:\+|(-))?0*(\d+)$/;

export function isTypeName(name: string): boolean {
  return TYPE_NAME.test(name) && name !== GLOBAL;
}

/** Why this cannot be an id or a name, or undefined when it can. */
export function textProblem(text: string, maxLength: number): string | undefined {
  if (text === '') return 'is empty';
  if (text.length > maxLength && (text.length > 2 * maxLength || [...text].length > maxLength)) {
    return `is longer than ${maxLength} characters`;
  }
  return UNSAFE_TEXT.test(text) ? 'has a control character, a lone surrogate or an outer space' : undefined;
}

/** The type of a valid ref; `global` for the root scope. */
export function typeOf(ref: string): string {
  const colon = ref.indexOf(':');
  return colon < 0 ? ref : ref.slice(0, colon);
}

/** The id of a valid ref. */
export function idOf(ref: string): string {
  return ref.slice(ref.indexOf(':') + 1);
}

/** The one spelling of an id in a format, or undefined when it is not of that format. */
function canonicalId(id: string, format: IdFormat): string | undefined {
  switch (format) {
    case 'string':
      return id;
    case 'uuid':
      return UUID.exec(id)?.slice(1).join('-').toLowerCase();
    case 'ulid':
      return ULID.test(id) ? id.toUpperCase() : undefined;
    case 'integer': {
      const match = INTEGER.exec(id);
      if (!match) return undefined;
      return match[2] === '0' ? '0' : `${match[1] ?? ''}${match[2]}`;
    }
  }
}

/** Validates `type:id` or `global`, and returns its canonical spelling under the type's id format. */
export function parseRef(
  value: unknown,
  types?: ReadonlyMap<string, { readonly idFormat: IdFormat }>,
): string {
  if (value === GLOBAL) return GLOBAL;
  const colon = typeof value === 'string' ? value.indexOf(':') : -1;
  if (typeof value !== 'string' || colon < 0) {
    throw badRef(value, 'write it as type:id, such as "user:ada", or as "global"');
  }
  const type = value.slice(0, colon);
  const id = value.slice(colon + 1);
  if (!isTypeName(type)) {
    throw badRef(value, 'its type must be a word of letters, digits, "_", "-" and ".", other than "global"');
  }
  const problem = id === '*' ? 'cannot be "*"' : textProblem(id, 255);
  if (problem) throw badRef(value, `its id ${problem}`);
  const format = types?.get(type)?.idFormat ?? 'string';
  const canonical = canonicalId(id, format);
  if (canonical === undefined) throw badRef(value, `the ids of ${type} have the format ${format}`);
  return canonical === id ? value : `${type}:${canonical}`;
}

function badRef(value: unknown, cause: string): RostraError {
  return badInput(`${quote(value)} is not a ref: ${cause}.`);
}

/** Orders text by code point, as PostgreSQL's "C" collation does. Plain `<` orders by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) ?? 0) - (b.codePointAt(i) ?? 0);
  }
  return a.length - b.length;
}
