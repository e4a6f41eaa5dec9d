import { inFlow, type Range, type SyntaxNode } from './nodes.js';

/** A shebang or an editor directive is about the whole file, so it is not the comment of any entry. */
const MODELINE = /^#(!|\s*yaml-language-server:)/;

export function startColumn(node: SyntaxNode): number {
  return node.source.column(node.start);
}

/**
 * Says whether the entry has its lines to itself: no other entry, and no enclosing bracket, shares the first
 * or the last.
 */
export function ownsLines(node: SyntaxNode): boolean {
  const { source } = node;
  if (!source.startsLine(node.start)) return false;
  if (!inFlow(node)) return true;
  if (node.comma !== undefined && !source.sameLine(node.end, node.comma)) return false;
  return source.match(/[ \t]*[#\n]/, node.comma === undefined ? node.end : node.comma + 1) !== null;
}

/**
 * Returns the offset just after the entry's last line, including any comments below it that are indented
 * deeper.
 */
export function entryEnd(node: SyntaxNode): number {
  const { source } = node;
  let end = source.lineEnd(node.end) + 1;
  if (inFlow(node)) return end;
  const deeper = new RegExp(` {${startColumn(node) + 1},}#[^\n]*\n`);
  for (let line = source.match(deeper, end); line; line = source.match(deeper, end)) end += line[0].length;
  return end;
}

/** Returns the comment lines directly above an entry, which belong to it. */
export function leadingComment(node: SyntaxNode): Range & { lines: string[] } {
  const { source, parent } = node;
  const end = source.lineStart(node.start);
  const lines: string[] = [];
  let start = end;
  if (parent && source.startsLine(node.start)) {
    const previous = parent.children[node.index - 1];
    const floor = previous ? entryEnd(previous) : 0;
    while (start > floor) {
      const above = source.lineStart(start - 1);
      const line = source.text.slice(above, start - 1).trimStart();
      if (!line.startsWith('#') || MODELINE.test(line)) break;
      lines.push(line);
      start = above;
    }
  }
  return { start, end, lines: lines.reverse() };
}

/** Returns the range of an entry's whole lines, with its comments. The entry must satisfy `ownsLines`. */
export function entrySpan(node: SyntaxNode): Range {
  return { start: leadingComment(node).start, end: entryEnd(node) };
}

/**
 * Returns the comment at the end of the entry's line, with the space before it. If there is none, the range
 * is empty and marks where one would go. It returns null if the entry shares its line.
 */
export function trailingComment(node: SyntaxNode): (Range & { text: string }) | null {
  const { source } = node;
  if (inFlow(node) && !ownsLines(node)) return null;
  let start = node.comma === undefined ? node.end : node.comma + 1;
  if (node.style === 'block') start = node.propertiesEnd;
  if (node.style === 'blockScalar')
    start = node.valueStart + source.match(/[|>][-+\d]*/, node.valueStart)![0].length;
  const match = source.match(/([ \t]+#[^\n]*)|[ \t]*\n/, start);
  const text = match?.[1] ?? '';
  return match && { start, end: start + text.length, text };
}

/** Returns the blank lines between two entries, or `''` if anything else is between them too. */
export function blankLinesBetween(first: SyntaxNode, second: SyntaxNode): string {
  const gap = first.source.text.slice(entryEnd(first), entrySpan(second).start);
  return gap.trim() === '' ? gap : '';
}
