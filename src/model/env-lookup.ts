import { badInput, quote } from './errors.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const LOOKUP = /\$\$\{|\$\{(?:([A-Za-z_]\w*)(?::-([^{}]*))?\})?/g;
const ONE_LOOKUP = /^\$\{[A-Za-z_]\w*(?::-[^{}]*)?\}$/;

/** Whether the text is one `${NAME}` or `${NAME:-default}` and nothing else. */
export function isLookup(text: string): boolean {
  return ONE_LOOKUP.test(text);
}

/** Reads text as a number, boolean or null only where nothing is lost: `007` and `1.10` stay text. */
export function typeText(text: string): string | number | boolean | null {
  if (text === 'true' || text === 'false') return text === 'true';
  if (text === 'null') return null;
  const number = Number(text);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && String(number) === text ? number : text;
}

/**
 * Fills in each `${NAME}` and `${NAME:-default}`; `$${` is a literal `${`. Text that is one look-up takes
 * the type of what it finds. What a variable holds is never looked up again, nor read as YAML.
 */
export function resolveLookups(text: string, env: Environment): string | number | boolean | null {
  const filled = text.replace(LOOKUP, (match, name?: string, fallback?: string) => {
    if (match === '$${') return '${';
    if (name === undefined) {
      throw badInput(
        `${quote(text)} has a look-up that is not \${NAME} or \${NAME:-default}. Write $\${ for a literal \${.`,
      );
    }
    const found = Object.hasOwn(env, name) ? env[name] : undefined;
    const value = found || (fallback ?? found);
    if (value === undefined) {
      throw badInput(
        `The environment variable ${name} is not set. Set it, or give a default: \${${name}:-default}.`,
      );
    }
    return value;
  });
  return isLookup(text) ? typeText(filled) : filled;
}
