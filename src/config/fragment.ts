import { Lexer } from 'yaml';
import { RostraError } from '../model/errors.js';
import { entryEnd, leadingComment, startColumn, trailingComment } from './layout.js';
import { descendants, inFlow, quoteAt, type SyntaxNode } from './nodes.js';
import type { Key } from './path.js';
import { detectItemQuote, renderFlow, renderKey, renderTail, type RenderStyle } from './render.js';
import { SourceText, deletion, reindent } from './source.js';
import { isScalar, type Value } from './values.js';

/** The text of an entry that is ready to be inserted, with its comments. It is indented for column 0. */
export interface Fragment {
  leading: readonly string[];
  text: string;
  trailing: string;
}

/**
 * What is inserted into a collection: a new value or, with `origin`, a node that is moved or copied with its
 * text.
 */
export interface Content {
  value: Value;
  origin?: SyntaxNode;
  copy?: boolean;
}

/**
 * Says whether the content is written in block style. An empty `{}` or `[]` has no layout to keep, so it may
 * become a block.
 */
export function goesInBlock(collection: SyntaxNode, { value, origin }: Content): boolean {
  if (collection.style === 'block') return true;
  const inside = collection.source.text.slice(collection.valueStart + 1, collection.end - 1);
  if (inFlow(collection) || inside.trim() !== '') return false;
  return collection.kind === 'map' || !isScalar(value) || (origin !== undefined && hasComments(origin));
}

export function buildFragment(
  collection: SyntaxNode,
  key: Key,
  content: Content,
  style: RenderStyle,
): Fragment {
  const { value, origin } = content;
  const block = goesInBlock(collection, content);
  const keyQuote = origin?.key ? quoteAt(origin.source, origin.key.start) : '';
  const name = collection.kind === 'map' ? `${renderKey(String(key), !block, style, keyQuote)}:` : '';
  const entry = (tail: string) => (block ? (name || '-') + tail : (name + tail).trimStart());

  const fits = origin && (block || ['flow', 'inline'].includes(origin.style));
  if (fits && !style.quoteAll && !(inFlow(origin) && origin.style === 'empty')) {
    const leading = leadingComment(origin).lines;
    if (block && !inFlow(origin))
      return { leading, text: entry(adaptBlockTail(content, collection, style)), trailing: '' };
    const between = extractComments(origin.source.text.slice(origin.propertiesEnd, origin.valueStart));
    const properties = readOriginText(content, origin.indicatorEnd, origin.propertiesEnd).trim();
    const text = reindent(readOriginText(content, origin.valueStart, origin.end), -startColumn(origin));
    const below = inFlow(origin) ? [] : extractComments(linesBelow(origin));
    return {
      leading: [...leading, ...between, ...below],
      text: entry(`${properties && ` ${properties}`} ${text}`),
      trailing: trailingComment(origin)?.text ?? '',
    };
  }

  if (origin && descendants(origin).some(hasAnchorAliasOrTag))
    throw new RostraError('CONFLICT', 'An anchor, alias or tag would be lost.');
  const quote = detectItemQuote(collection);
  const tail = block
    ? renderTail(value, collection.kind, style, quote)
    : ` ${renderFlow(value, style, quote)}`;
  return { leading: origin ? allComments(origin) : [], text: entry(tail), trailing: '' };
}

function hasAnchorAliasOrTag({ tag, anchor, kind, source }: SyntaxNode): boolean {
  const ownTag = tag !== undefined && !source.match(/!!(str|int|float|bool|null|map|seq)\b/, tag.start);
  return ownTag || anchor !== undefined || kind === 'alias';
}

/**
 * Returns the origin's text after its `key:` or `-`. The layout is adjusted when it moves between a map and a
 * list.
 */
function adaptBlockTail(content: Content, collection: SyntaxNode, style: RenderStyle): string {
  const origin = content.origin!;
  const tail = reindent(
    readOriginText(content, origin.indicatorEnd, entryEnd(origin) - 1),
    -startColumn(origin),
  );
  if (origin.style !== 'block' || origin.parent!.kind === collection.kind) return tail;
  const indent = origin.source.column(origin.valueStart) - startColumn(origin);
  if (collection.kind === 'list') return reindent(tail, 2 - indent).replace(/^\n {2}(?=[^\s#])/, ' ');
  if (origin.source.startsLine(origin.valueStart)) return tail;
  const wanted = origin.kind === 'map' ? style.mapIndent : style.listIndent;
  return reindent(`\n${' '.repeat(indent)}${tail.trimStart()}`, wanted - indent);
}

/**
 * Returns a range of the origin's text. A copy leaves anchors out, or later aliases would refer to the copy.
 */
function readOriginText({ origin, copy }: Content, start: number, end: number): string {
  const { source } = origin!;
  const anchors = copy ? descendants(origin!).flatMap(({ anchor }) => anchor ?? []) : [];
  const splices = anchors
    .filter((anchor) => anchor.start >= start && anchor.end <= end)
    .map((anchor) => deletion(Math.max(source.spaceBefore(anchor.start) - start, 0), anchor.end - start));
  return SourceText.from(`${source.text.slice(start, end)}\n`)
    .splice(splices)
    .text.slice(0, -1);
}

function linesBelow(node: SyntaxNode): string {
  return node.source.text.slice(node.source.lineEnd(node.end), entryEnd(node));
}

function extractComments(yaml: string): string[] {
  // The lexer emits \x1F before a scalar, which distinguishes a block scalar's "# line" from a comment.
  const tokens = [...new Lexer().lex(yaml)];
  return tokens.filter((token, index) => token.startsWith('#') && tokens[index - 1] !== '\x1F');
}

function allComments(node: SyntaxNode): string[] {
  const end = inFlow(node) ? (trailingComment(node)?.end ?? node.end) : entryEnd(node);
  const own = ' '.repeat(startColumn(node)) + node.source.text.slice(node.start, end);
  return [...leadingComment(node).lines, ...extractComments(own)];
}

export function hasComments(node: SyntaxNode): boolean {
  return allComments(node).length > 0;
}
