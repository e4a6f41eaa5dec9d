import { descendants, quoteAt, type Quote, type SyntaxNode } from './nodes.js';
import { reindent } from './source.js';
import { isScalar, type Scalar, type Value } from './values.js';

/** How new text is written, so that it looks like the text around it. */
export interface RenderStyle {
  mapIndent: number;
  listIndent: number;
  json: boolean;
  /**
   * Set for the second attempt at an edit. All text is quoted, because quoted text means the same in any
   * position.
   */
  quoteAll: boolean;
}

const LONG_LIST_LENGTH = 5;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;

export function detectStyle(root: SyntaxNode, quoteAll: boolean): RenderStyle {
  const { source } = root;
  const nested = descendants(root).filter((node) => node.key && node.style === 'block');
  const detectIndent = (kind: SyntaxNode['kind']) => {
    const node = nested.find((one) => one.kind === kind);
    return node && source.column(node.valueStart) - source.column(node.start);
  };
  const mapIndent = detectIndent('map') ?? 2;
  const json = root.style === 'flow' && source.match(/[\s[{]*"/, root.valueStart) !== null;
  return { mapIndent, listIndent: detectIndent('list') ?? mapIndent, json, quoteAll };
}

export function isLongList(value: Value): boolean {
  return Array.isArray(value) && value.length >= LONG_LIST_LENGTH;
}

/** Returns the quote character that all text items of a list use, or `''` if they have no such convention. */
export function detectItemQuote(list: SyntaxNode): Quote {
  const items = list.kind === 'list' ? list.children.filter(({ value }) => typeof value === 'string') : [];
  const quotes = new Set(items.map((item) => quoteAt(item.source, item.valueStart)));
  // Quotes count as a convention only if some item does not need them. An item such as '*' must be quoted.
  const byChoice = items.some(({ value }) => canBePlain(value as string, true));
  return quotes.size === 1 && byChoice ? [...quotes][0]! : '';
}

function canBePlain(text: string, flow: boolean): boolean {
  if (flow && /[,[\]{}]/.test(text)) return false;
  return /^[\p{L}_/$(]/u.test(text) && !/: | #|[:\s]$|^(true|false|null)$/i.test(text);
}

export function renderKey(text: string, flow: boolean, style: RenderStyle, quote: Quote = ''): string {
  // The merge key is never quoted, because it would stop merging.
  return text === '<<' ? text : renderString(text, flow, style, quote);
}

function renderString(text: string, flow: boolean, style: RenderStyle, quote: Quote): string {
  if (!style.quoteAll && !style.json && quote !== '"' && !UNPRINTABLE.test(text)) {
    if (quote === '' && canBePlain(text, flow)) return text;
    if (quote === "'" || !text.includes("'")) return `'${text.replaceAll("'", "''")}'`;
  }
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(new RegExp(UNPRINTABLE, 'gu'), escape);
}

function renderScalar(value: Scalar, flow: boolean, style: RenderStyle, quote: Quote): string {
  if (typeof value === 'string') {
    // These words are quoted, because YAML 1.1 readers take them for booleans.
    return renderString(value, flow, style, quote || (/^(y|n|yes|no|on|off)$/i.test(value) ? "'" : ''));
  }
  if (typeof value !== 'number') return String(value);
  if (Number.isNaN(value)) return '.nan';
  if (!Number.isFinite(value)) return value > 0 ? '.inf' : '-.inf';
  if (Object.is(value, -0)) return '-0.0';
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** Renders a value on one line, in a form that is valid inside brackets. */
export function renderFlow(value: Value, style: RenderStyle, quote: Quote = ''): string {
  if (isScalar(value)) return renderScalar(value, true, style, quote);
  if (Array.isArray(value)) return `[${value.map((item) => renderFlow(item, style, quote)).join(', ')}]`;
  const entries = [...value].map(
    ([key, item]) => `${renderKey(key, true, style)}: ${renderFlow(item, style)}`,
  );
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}

export function needsBlockStyle(value: Value): boolean {
  if (isScalar(value)) return false;
  return Array.isArray(value) ? isLongList(value) || !value.every(isScalar) : value.size > 0;
}

/**
 * Renders text as a block scalar, with its header. It returns null if a simple block scalar cannot hold the
 * text exactly.
 */
export function renderBlockScalar(
  value: Value,
  indent: number,
  style: RenderStyle,
  sign = '|',
): string | null {
  if (typeof value !== 'string' || style.quoteAll) return null;
  const body = value.replace(/\n$/, '');
  if (body === '' || body !== body.trim() || UNPRINTABLE.test(body.replaceAll('\n', ''))) return null;
  return (body.includes('\n') ? '|' : sign) + (body === value ? '-' : '') + reindent(`\n${body}`, indent);
}

/** Renders the "tail" of a block entry in column 0, which is everything after its `key:` or `-`. */
export function renderTail(
  value: Value,
  collection: SyntaxNode['kind'],
  style: RenderStyle,
  quote: Quote = '',
): string {
  const inList = collection === 'list';
  if (isScalar(value)) {
    const lines = String(value).includes('\n') && quote === '';
    const text = lines ? renderBlockScalar(value, inList ? 2 : style.mapIndent, style) : null;
    return ` ${text ?? renderScalar(value, false, style, quote)}`;
  }
  if (!needsBlockStyle(value)) return ` ${renderFlow(value, style, quote)}`;
  const block = renderBlock(value, style);
  if (inList) return ` ${reindent(block, 2)}`;
  return reindent(`\n${block}`, Array.isArray(value) ? style.listIndent : style.mapIndent);
}

export function renderBlock(value: Value[] | Map<string, Value>, style: RenderStyle): string {
  const lines = Array.isArray(value)
    ? value.map((item) => `-${renderTail(item, 'list', style)}`)
    : [...value].map(([key, item]) => `${renderKey(key, false, style)}:${renderTail(item, 'map', style)}`);
  return lines.join('\n');
}
