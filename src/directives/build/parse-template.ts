import { quote } from '../../model/errors.js';
import { GLOBAL, TENANT, isTypeName, textProblem } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';

const ROOTS = ['self', 'args', 'context'] as const;
const KEY = /^[A-Za-z_$][\w$]*$/;

export interface Path {
  readonly root: (typeof ROOTS)[number];
  readonly keys: readonly string[];
}

/** What `on` or `ref` says. */
export interface Scope {
  /** `tenant` is the session's. `session` is the same, or `global` if it has none. */
  readonly kind: 'template' | 'tenant' | 'session';
  readonly text: string;
  /** The type that is written before the colon; undefined when a value supplies the whole ref. */
  readonly type: string | undefined;
  /** The text around the paths: one more than there are paths. */
  readonly literals: readonly string[];
  readonly paths: readonly Path[];
}

function plain(kind: Scope['kind'], text: string): Scope {
  return { kind, text, type: undefined, literals: [text], paths: [] };
}

export const GLOBAL_SCOPE: Scope = plain('template', GLOBAL);
export const SESSION_SCOPE: Scope = plain('session', '');

/** The scope, or a sentence that says why the text is not one. */
export function parseTemplate(text: string): Scope | string {
  if (text === GLOBAL) return GLOBAL_SCOPE;
  if (text === TENANT) return plain('tenant', text);
  const bad = (cause: string): string => `${quote(text)} is not a scope: ${cause}`;

  const pieces = text.split(/\{([^{}]*)\}/);
  const literals = pieces.filter((_, index) => index % 2 === 0);
  if (literals.some((literal) => /[{}]/.test(literal))) return bad('its braces do not pair up.');
  const paths: Path[] = [];
  for (const piece of pieces.filter((_, index) => index % 2 === 1)) {
    const path = parsePath(piece);
    if (typeof path === 'string') return bad(path);
    paths.push(path);
  }
  if (paths.length === 1 && literals.join('') === '') {
    return { kind: 'template', text, type: undefined, literals, paths };
  }

  // The colon must be in the first literal, so that no value can change the type.
  const colon = literals[0]!.indexOf(':');
  if (colon < 0) {
    const forms =
      'write "global", "tenant", a ref such as "project:{self.id}", or one path that gives a ref.';
    return bad(forms + didYouMean(text, [GLOBAL, TENANT]));
  }
  const type = text.slice(0, colon);
  if (!isTypeName(type)) return bad(`${quote(type)} cannot be a type.`);
  const id = literals.join('x').slice(colon + 1);
  const problem = id === '*' ? 'cannot be "*"' : textProblem(id, 255);
  return problem ? bad(`its id ${problem}.`) : { kind: 'template', text, type, literals, paths };
}

function parsePath(text: string): Path | string {
  const [first = '', ...keys] = text.split('.');
  const root = ROOTS.find((name) => name === first);
  if (!root)
    return `a path starts with self, args or context, not ${quote(first)}.${didYouMean(first, ROOTS)}`;
  if (keys.length === 0) return `name a property of ${root}, as in {${root}.id}.`;
  const wrong = keys.find((key) => !KEY.test(key) || key === '__proto__');
  return wrong === undefined ? { root, keys } : `${quote(wrong)} cannot be a step of a path.`;
}
