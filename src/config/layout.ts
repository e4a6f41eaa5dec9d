import { inFlow, type Node, type Range } from './nodes.js';

/** Lines that speak to a tool about the whole file, and so belong to no entry. */
const MODELINE = /^#(!|\s*yaml-language-server:)/;

export function columnOf(node: Node): number {
  return node.source.column(node.start);
}

/** Whether no other entry, and no bracket, shares the entry's first or last line. */
export function ownsLines(node: Node): boolean {
  const { source } = node;
  if (!source.startsLine(node.start)) return false;
  if (!inFlow(node)) return true;
  if (node.comma !== undefined && !source.sameLine(node.end, node.comma)) return false;
  return source.match(/[ \t]*[#\n]/, node.comma === undefined ? node.end : node.comma + 1) !== null;
}

/** Just past the entry's last line, and past any comments below that are indented into it. */
export function spanEnd(node: Node): number {
  const { source } = node;
  let end = source.lineEnd(node.end) + 1;
  if (inFlow(node)) return end;
  const deeper = new RegExp(` {${columnOf(node) + 1},}#[^\n]*\n`);
  for (let line = source.match(deeper, end); line; line = source.match(deeper, end)) end += line[0].length;
  return end;
}

/** The comment that is bound to an entry: the comment lines directly above it. */
export function commentAbove(node: Node): Range & { lines: string[] } {
  const { source, parent } = node;
  const end = source.lineStart(node.start);
  const lines: string[] = [];
  let start = end;
  if (parent && source.startsLine(node.start)) {
    const previous = parent.children[node.index - 1];
    const floor = previous ? spanEnd(previous) : 0;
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

/** The whole lines of an entry that owns them, with its comments. */
export function spanOf(node: Node): Range {
  return { start: commentAbove(node).start, end: spanEnd(node) };
}

/** The end-of-line comment with the space before it, or the empty place for one. Null on a shared line. */
export function commentBeside(node: Node): (Range & { text: string }) | null {
  const { source } = node;
  if (inFlow(node) && !ownsLines(node)) return null;
  let start = node.comma === undefined ? node.end : node.comma + 1;
  if (node.style === 'block') start = node.lead;
  if (node.style === 'text') start = node.from + source.match(/[|>][-+\d]*/, node.from)![0].length;
  const match = source.match(/([ \t]+#[^\n]*)|[ \t]*\n/, start);
  const text = match?.[1] ?? '';
  return match && { start, end: start + text.length, text };
}

/** The blank lines between two entries, if nothing else is between them. */
export function blankBetween(first: Node, second: Node): string {
  const gap = first.source.text.slice(spanEnd(first), spanOf(second).start);
  return gap.trim() === '' ? gap : '';
}
