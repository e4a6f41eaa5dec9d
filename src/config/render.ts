import { descendants, quoteAt, type Node, type Quote } from './nodes.js';
import { shift } from './source.js';
import { isScalar, type Scalar, type Value } from './values.js';

/** How new text is written, so that it looks like the text around it. */
export interface Style {
  mapIndent: number;
  listIndent: number;
  json: boolean;
  /** A second attempt, which quotes all text: that means the same wherever it stands. */
  cautious: boolean;
}

const LONG_LIST = 5;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;

export function styleOf(root: Node, cautious: boolean): Style {
  const { source } = root;
  const nested = descendants(root).filter((node) => node.key && node.style === 'block');
  const indentOf = (kind: Node['kind']) => {
    const node = nested.find((one) => one.kind === kind);
    return node && source.column(node.from) - source.column(node.start);
  };
  const mapIndent = indentOf('map') ?? 2;
  const json = root.style === 'flow' && source.match(/[\s[{]*"/, root.from) !== null;
  return { mapIndent, listIndent: indentOf('list') ?? mapIndent, json, cautious };
}

export function isLongList(value: Value): boolean {
  return Array.isArray(value) && value.length >= LONG_LIST;
}

/** The quote that every text item of a list has. */
export function quoteOfItems(list: Node): Quote {
  const items = list.kind === 'list' ? list.children.filter(({ value }) => typeof value === 'string') : [];
  const quotes = new Set(items.map((item) => quoteAt(item.source, item.from)));
  // One quoted item says little: it may be quoted because it has to be, like '*'.
  const byChoice = items.some(({ value }) => canBePlain(value as string, true));
  return quotes.size === 1 && byChoice ? [...quotes][0]! : '';
}

function canBePlain(text: string, flow: boolean): boolean {
  if (flow && /[,[\]{}]/.test(text)) return false;
  return /^[\p{L}_/$(]/u.test(text) && !/: | #|[:\s]$|^(true|false|null)$/i.test(text);
}

export function renderKey(text: string, flow: boolean, style: Style, quote: Quote = ''): string {
  // In quotes, the merge key would stop merging.
  return text === '<<' ? text : renderString(text, flow, style, quote);
}

function renderString(text: string, flow: boolean, style: Style, quote: Quote): string {
  if (!style.cautious && !style.json && quote !== '"' && !UNPRINTABLE.test(text)) {
    if (quote === '' && canBePlain(text, flow)) return text;
    if (quote === "'" || !text.includes("'")) return `'${text.replaceAll("'", "''")}'`;
  }
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(text).replace(new RegExp(UNPRINTABLE, 'gu'), escape);
}

function renderScalar(value: Scalar, flow: boolean, style: Style, quote: Quote): string {
  if (typeof value === 'string') {
    // YAML 1.1 readers take these for booleans.
    return renderString(value, flow, style, quote || (/^(y|n|yes|no|on|off)$/i.test(value) ? "'" : ''));
  }
  if (typeof value !== 'number') return String(value);
  if (Number.isNaN(value)) return '.nan';
  if (!Number.isFinite(value)) return value > 0 ? '.inf' : '-.inf';
  if (Object.is(value, -0)) return '-0.0';
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** The value on one line, fit to stand inside brackets. */
export function renderFlow(value: Value, style: Style, quote: Quote = ''): string {
  if (isScalar(value)) return renderScalar(value, true, style, quote);
  if (Array.isArray(value)) return `[${value.map((item) => renderFlow(item, style, quote)).join(', ')}]`;
  const entries = [...value].map(
    ([key, item]) => `${renderKey(key, true, style)}: ${renderFlow(item, style)}`,
  );
  return entries.length === 0 ? '{}' : `{ ${entries.join(', ')} }`;
}

export function takesLines(value: Value): boolean {
  if (isScalar(value)) return false;
  return Array.isArray(value) ? isLongList(value) || !value.every(isScalar) : value.size > 0;
}

/** A block scalar's header and lines, or null for text that one would not hold plainly. */
export function renderText(value: Value, indent: number, style: Style, sign = '|'): string | null {
  if (typeof value !== 'string' || style.cautious) return null;
  const body = value.replace(/\n$/, '');
  if (body === '' || body !== body.trim() || UNPRINTABLE.test(body.replaceAll('\n', ''))) return null;
  return (body.includes('\n') ? '|' : sign) + (body === value ? '-' : '') + shift(`\n${body}`, indent);
}

/** What follows the `key:` or the `-` of a block entry in column 0. */
export function renderTail(value: Value, holder: Node['kind'], style: Style, quote: Quote = ''): string {
  const inList = holder === 'list';
  if (isScalar(value)) {
    const lines = String(value).includes('\n') && quote === '';
    const text = lines ? renderText(value, inList ? 2 : style.mapIndent, style) : null;
    return ` ${text ?? renderScalar(value, false, style, quote)}`;
  }
  if (!takesLines(value)) return ` ${renderFlow(value, style, quote)}`;
  const block = renderBlock(value, style);
  if (inList) return ` ${shift(block, 2)}`;
  return shift(`\n${block}`, Array.isArray(value) ? style.listIndent : style.mapIndent);
}

export function renderBlock(value: Value[] | Map<string, Value>, style: Style): string {
  const lines = Array.isArray(value)
    ? value.map((item) => `-${renderTail(item, 'list', style)}`)
    : [...value].map(([key, item]) => `${renderKey(key, false, style)}:${renderTail(item, 'map', style)}`);
  return lines.join('\n');
}
