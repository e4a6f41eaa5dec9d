import { quote } from '../../model/errors.js';
import { GLOBAL, TENANT, isTypeName, textProblem } from '../../model/refs.js';
import { didYouMean } from '../../model/suggest.js';
import type { ScopeTemplate, TemplatePath } from '../execute/scope-template.js';

const ROOTS = ['self', 'args', 'context'] as const;
const KEY = /^[A-Za-z_$][\w$]*$/;

function createFixedTemplate(kind: ScopeTemplate['kind'], text: string): ScopeTemplate {
  return { kind, text, type: undefined, literals: [text], paths: [] };
}

export const GLOBAL_TEMPLATE: ScopeTemplate = createFixedTemplate('ref', GLOBAL);
/** The template of a guard on a root field that has no `on`. */
export const SESSION_TEMPLATE: ScopeTemplate = createFixedTemplate('session', '');

/** Parses the text of `on` or `ref`. If it is not valid, returns a message that says why. */
export function parseTemplate(text: string): ScopeTemplate | string {
  if (text === GLOBAL) return GLOBAL_TEMPLATE;
  if (text === TENANT) return createFixedTemplate('tenant', text);
  const explain = (cause: string): string => `${quote(text)} is not a scope: ${cause}`;

  const pieces = text.split(/\{([^{}]*)\}/);
  const literals = pieces.filter((_, index) => index % 2 === 0);
  if (literals.some((literal) => /[{}]/.test(literal))) return explain('its braces do not pair up.');
  const paths: TemplatePath[] = [];
  for (const piece of pieces.filter((_, index) => index % 2 === 1)) {
    const path = parsePath(piece);
    if (typeof path === 'string') return explain(path);
    paths.push(path);
  }
  if (paths.length === 1 && literals.join('') === '') {
    return { kind: 'ref', text, type: undefined, literals, paths };
  }

  // The colon must be in the first literal, so that no value can change the type.
  const colon = literals[0]!.indexOf(':');
  if (colon < 0) {
    const forms =
      'write "global", "tenant", a ref such as "project:{self.id}", or one path that gives a ref.';
    return explain(forms + didYouMean(text, [GLOBAL, TENANT]));
  }
  const type = text.slice(0, colon);
  if (!isTypeName(type)) return explain(`${quote(type)} cannot be a type.`);
  const id = literals.join('x').slice(colon + 1);
  const problem = id === '*' ? 'cannot be "*"' : textProblem(id, 255);
  return problem ? explain(`its id ${problem}.`) : { kind: 'ref', text, type, literals, paths };
}

function parsePath(text: string): TemplatePath | string {
  const [first = '', ...keys] = text.split('.');
  const root = ROOTS.find((name) => name === first);
  if (!root)
    return `a path starts with self, args or context, not ${quote(first)}.${didYouMean(first, ROOTS)}`;
  if (keys.length === 0) return `name a property of ${root}, as in {${root}.id}.`;
  const invalidKey = keys.find((key) => !KEY.test(key) || key === '__proto__');
  return invalidKey === undefined ? { root, keys } : `${quote(invalidKey)} cannot be a step of a path.`;
}
