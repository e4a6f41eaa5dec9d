import { Lexer } from 'yaml';
import { RostraError } from '../model/errors.js';
import { columnOf, commentAbove, commentBeside, spanEnd } from './layout.js';
import { descendants, inFlow, quoteAt, type Node } from './nodes.js';
import type { Key } from './path.js';
import { quoteOfItems, renderFlow, renderKey, renderTail, type Style } from './render.js';
import { deletion, shift, Source } from './source.js';
import { isScalar, type Value } from './values.js';

/** An entry that is ready to be inserted, written as if it stood in column 0. */
export interface Fragment {
  above: readonly string[];
  text: string;
  beside: string;
}

/** What goes into a collection: a new value, or the text of a node that is moved or copied. */
export interface Content {
  value: Value;
  origin?: Node;
  copy?: boolean;
}

/** Whether the content is written as a block entry. An empty `{}` or `[]` has no layout yet to follow. */
export function goesInBlock(holder: Node, { value, origin }: Content): boolean {
  if (holder.style === 'block') return true;
  const inside = holder.source.text.slice(holder.from + 1, holder.end - 1);
  if (inFlow(holder) || inside.trim() !== '') return false;
  return holder.kind === 'map' || !isScalar(value) || (origin !== undefined && hasComments(origin));
}

export function fragmentFor(holder: Node, key: Key, content: Content, style: Style): Fragment {
  const { value, origin } = content;
  const block = goesInBlock(holder, content);
  const keyQuote = origin?.key ? quoteAt(origin.source, origin.key.start) : '';
  const name = holder.kind === 'map' ? `${renderKey(String(key), !block, style, keyQuote)}:` : '';
  const entry = (tail: string) => (block ? (name || '-') + tail : (name + tail).trimStart());

  const fits = origin && (block || ['flow', 'inline'].includes(origin.style));
  if (fits && !style.cautious && !(inFlow(origin) && origin.style === 'empty')) {
    const above = commentAbove(origin).lines;
    if (block && !inFlow(origin))
      return { above, text: entry(blockTail(content, holder, style)), beside: '' };
    const between = commentsIn(origin.source.text.slice(origin.lead, origin.from));
    const properties = textOf(content, origin.head, origin.lead).trim();
    const text = shift(textOf(content, origin.from, origin.end), -columnOf(origin));
    const below = inFlow(origin) ? [] : commentsIn(linesBelow(origin));
    return {
      above: [...above, ...between, ...below],
      text: entry(`${properties && ` ${properties}`} ${text}`),
      beside: commentBeside(origin)?.text ?? '',
    };
  }

  if (origin && descendants(origin).some(saysMoreThanItsValue))
    throw new RostraError('CONFLICT', 'An anchor, alias or tag would be lost.');
  const quote = quoteOfItems(holder);
  const tail = block ? renderTail(value, holder.kind, style, quote) : ` ${renderFlow(value, style, quote)}`;
  return { above: origin ? allComments(origin) : [], text: entry(tail), beside: '' };
}

function saysMoreThanItsValue({ tag, anchor, kind, source }: Node): boolean {
  const ownTag = tag !== undefined && !source.match(/!!(str|int|float|bool|null|map|seq)\b/, tag.start);
  return ownTag || anchor !== undefined || kind === 'alias';
}

/** The origin's own text after its `key:` or `-`, changed only where a map and a list differ. */
function blockTail(content: Content, holder: Node, style: Style): string {
  const origin = content.origin!;
  const tail = shift(textOf(content, origin.head, spanEnd(origin) - 1), -columnOf(origin));
  if (origin.style !== 'block' || origin.parent!.kind === holder.kind) return tail;
  const indent = origin.source.column(origin.from) - columnOf(origin);
  if (holder.kind === 'list') return shift(tail, 2 - indent).replace(/^\n {2}(?=[^\s#])/, ' ');
  if (origin.source.startsLine(origin.from)) return tail;
  const wanted = origin.kind === 'map' ? style.mapIndent : style.listIndent;
  return shift(`\n${' '.repeat(indent)}${tail.trimStart()}`, wanted - indent);
}

/** A copy leaves anchors out, or later aliases would start to mean the copy. */
function textOf({ origin, copy }: Content, start: number, end: number): string {
  const { source } = origin!;
  const anchors = copy ? descendants(origin!).flatMap(({ anchor }) => anchor ?? []) : [];
  const splices = anchors
    .filter((anchor) => anchor.start >= start && anchor.end <= end)
    .map((anchor) => deletion(Math.max(source.spaceBefore(anchor.start) - start, 0), anchor.end - start));
  return Source.of(`${source.text.slice(start, end)}\n`)
    .splice(splices)
    .text.slice(0, -1);
}

function linesBelow(node: Node): string {
  return node.source.text.slice(node.source.lineEnd(node.end), spanEnd(node));
}

function commentsIn(yaml: string): string[] {
  // The lexer announces a scalar with \x1F, which tells a block scalar's "# line" from a comment.
  const tokens = [...new Lexer().lex(yaml)];
  return tokens.filter((token, index) => token.startsWith('#') && tokens[index - 1] !== '\x1F');
}

function allComments(node: Node): string[] {
  const end = inFlow(node) ? (commentBeside(node)?.end ?? node.end) : spanEnd(node);
  const own = ' '.repeat(columnOf(node)) + node.source.text.slice(node.start, end);
  return [...commentAbove(node).lines, ...commentsIn(own)];
}

export function hasComments(node: Node): boolean {
  return allComments(node).length > 0;
}
