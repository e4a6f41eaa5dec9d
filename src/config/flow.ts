import type { Fragment } from './fragment.js';
import { entryEnd, entrySpan, leadingComment, ownsLines, startColumn } from './layout.js';
import { inFlow, type SyntaxNode } from './nodes.js';
import type { Path } from './path.js';
import type { RenderStyle } from './render.js';
import { deletion, indentLines, insertion, reindent, type Splice } from './source.js';
import type { SyntaxTree } from './tree.js';

/** Puts each entry of a flow collection (`[…]` or `{…}`) on its own line, so that it can have a comment. */
export function spreadOverLines(before: SyntaxTree, path: Path, style: RenderStyle): SyntaxTree {
  let collection = before.node(path);
  const tree =
    inFlow(collection) && !ownsLines(collection)
      ? spreadOverLines(before, collection.parent!.path, style)
      : before;
  collection = tree.node(path);
  const { source } = tree;
  const outer = collection.parent
    ? startColumn(collection) + (collection.key || inFlow(collection) ? 0 : 2)
    : 0;
  const sample = collection.children.find((child) => source.startsLine(child.start));
  const inner = sample ? startColumn(sample) : outer + style.mapIndent;
  const breakAt = (end: number, column: number): Splice[] =>
    source.startsLine(end) ? [] : [{ start: source.spaceBefore(end), end, text: `\n${' '.repeat(column)}` }];
  const entries = collection.children.flatMap(({ start, end, comma }) => {
    const strayComma = comma !== undefined && !source.sameLine(end, comma);
    return [
      ...breakAt(start, inner),
      ...(strayComma ? [insertion(end, ','), deletion(comma, comma + 1)] : []),
    ];
  });
  return tree.splice(...entries, ...breakAt(collection.end - 1, outer));
}

export function insertInFlow(
  before: SyntaxTree,
  path: Path,
  index: number,
  entry: Fragment,
  style: RenderStyle,
): SyntaxTree {
  const needsLine = entry.leading.length > 0 || entry.trailing !== '';
  const tree = needsLine ? spreadOverLines(before, path, style) : before;
  const { source } = tree;
  const collection = tree.node(path);
  const [next, last] = [collection.children[index], collection.children.at(-1)];
  const lines = (column: number, comma: string) =>
    indentLines(column, [...entry.leading, entry.text + comma + entry.trailing]);

  if (!last) {
    const close = collection.end - 1;
    if (source.startsLine(close))
      return tree.splice(
        insertion(source.lineStart(close), lines(source.column(close) + style.mapIndent, '')),
      );
    const text = reindent(entry.text, source.column(collection.valueStart));
    return tree.splice({
      start: collection.valueStart + 1,
      end: close,
      text: collection.kind === 'map' ? ` ${text} ` : text,
    });
  }
  const neighbour = next ?? last;
  if (ownsLines(neighbour)) {
    const column = startColumn(neighbour);
    if (next) return tree.splice(insertion(entrySpan(next).start, lines(column, ',')));
    if (last.comma !== undefined) return tree.splice(insertion(entryEnd(last), lines(column, ',')));
    return tree.splice(insertion(last.end, commaAfter(last)), insertion(entryEnd(last), lines(column, '')));
  }
  const text = reindent(entry.text, startColumn(neighbour));
  const [first, second] = collection.children;
  const gap = second && first!.comma === second.start - 1 ? '' : ' ';
  if (next) return tree.splice(insertion(next.start, `${text},${gap}`));
  return tree.splice(insertion(last.end, `${commaAfter(last)}${gap}${text}`));
}

/**
 * An empty value gets a space before its comma, which could otherwise be read as part of an anchor, a tag or
 * a colon.
 */
function commaAfter(node: SyntaxNode): string {
  return node.style === 'empty' ? ' ,' : ',';
}

export function removeFromFlow(tree: SyntaxTree, node: SyntaxNode): SyntaxTree {
  const { source } = tree;
  const collection = node.parent!;
  const [previous, next] = [collection.children[node.index - 1], collection.children[node.index + 1]];
  const comma = node.comma ?? previous?.comma;
  const dropComma = comma === undefined ? [] : [deletion(comma, comma + 1)];

  if (ownsLines(node)) {
    const { start, end } = entrySpan(node);
    return tree.splice(deletion(start, end), ...(node.comma === undefined ? dropComma : []));
  }
  const leading = leadingComment(node);
  const dropComment = deletion(leading.start, leading.end);
  if (next && source.sameLine(node.end, next.start))
    return tree.splice(dropComment, deletion(node.start, next.start));
  if (previous && source.sameLine(previous.end, node.start))
    return tree.splice(deletion(previous.end, node.end));
  if (
    !previous &&
    !next &&
    source.sameLine(collection.valueStart, node.start) &&
    source.sameLine(node.end, collection.end)
  )
    return tree.splice(deletion(collection.valueStart + 1, collection.end - 1));
  return tree.splice(dropComment, deletion(node.start, node.end), ...dropComma);
}
