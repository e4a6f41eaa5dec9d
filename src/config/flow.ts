import type { Fragment } from './fragment.js';
import { columnOf, commentAbove, ownsLines, spanEnd, spanOf } from './layout.js';
import { inFlow, type Node } from './nodes.js';
import type { Path } from './path.js';
import type { Style } from './render.js';
import { deletion, insertion, linesAt, shift, type Splice } from './source.js';
import type { Tree } from './tree.js';

/** Gives each entry of a flow collection a line of its own, which a comment needs. */
export function spread(before: Tree, path: Path, style: Style): Tree {
  let holder = before.node(path);
  const tree = inFlow(holder) && !ownsLines(holder) ? spread(before, holder.parent!.path, style) : before;
  holder = tree.node(path);
  const { source } = tree;
  const outer = holder.parent ? columnOf(holder) + (holder.key || inFlow(holder) ? 0 : 2) : 0;
  const model = holder.children.find((child) => source.startsLine(child.start));
  const inner = model ? columnOf(model) : outer + style.mapIndent;
  const breakAt = (end: number, column: number): Splice[] =>
    source.startsLine(end) ? [] : [{ start: source.spaceBefore(end), end, text: `\n${' '.repeat(column)}` }];
  const entries = holder.children.flatMap(({ start, end, comma }) => {
    const strayComma = comma !== undefined && !source.sameLine(end, comma);
    return [
      ...breakAt(start, inner),
      ...(strayComma ? [insertion(end, ','), deletion(comma, comma + 1)] : []),
    ];
  });
  return tree.splice(...entries, ...breakAt(holder.end - 1, outer));
}

export function insertInFlow(before: Tree, path: Path, index: number, entry: Fragment, style: Style): Tree {
  const needsLine = entry.above.length > 0 || entry.beside !== '';
  const tree = needsLine ? spread(before, path, style) : before;
  const { source } = tree;
  const holder = tree.node(path);
  const [next, last] = [holder.children[index], holder.children.at(-1)];
  const lines = (column: number, comma: string) =>
    linesAt(column, [...entry.above, entry.text + comma + entry.beside]);

  if (!last) {
    const close = holder.end - 1;
    if (source.startsLine(close))
      return tree.splice(
        insertion(source.lineStart(close), lines(source.column(close) + style.mapIndent, '')),
      );
    const text = shift(entry.text, source.column(holder.from));
    return tree.splice({
      start: holder.from + 1,
      end: close,
      text: holder.kind === 'map' ? ` ${text} ` : text,
    });
  }
  const neighbour = next ?? last;
  if (ownsLines(neighbour)) {
    const column = columnOf(neighbour);
    if (next) return tree.splice(insertion(spanOf(next).start, lines(column, ',')));
    if (last.comma !== undefined) return tree.splice(insertion(spanEnd(last), lines(column, ',')));
    return tree.splice(insertion(last.end, commaAfter(last)), insertion(spanEnd(last), lines(column, '')));
  }
  const text = shift(entry.text, columnOf(neighbour));
  const [first, second] = holder.children;
  const gap = second && first!.comma === second.start - 1 ? '' : ' ';
  if (next) return tree.splice(insertion(next.start, `${text},${gap}`));
  return tree.splice(insertion(last.end, `${commaAfter(last)}${gap}${text}`));
}

/** A comma directly after an anchor, a tag or a colon may be read as part of it. */
function commaAfter(node: Node): string {
  return node.style === 'empty' ? ' ,' : ',';
}

export function removeFromFlow(tree: Tree, node: Node): Tree {
  const { source } = tree;
  const holder = node.parent!;
  const [previous, next] = [holder.children[node.index - 1], holder.children[node.index + 1]];
  const comma = node.comma ?? previous?.comma;
  const dropComma = comma === undefined ? [] : [deletion(comma, comma + 1)];

  if (ownsLines(node)) {
    const { start, end } = spanOf(node);
    return tree.splice(deletion(start, end), ...(node.comma === undefined ? dropComma : []));
  }
  const above = commentAbove(node);
  const dropComment = deletion(above.start, above.end);
  if (next && source.sameLine(node.end, next.start))
    return tree.splice(dropComment, deletion(node.start, next.start));
  if (previous && source.sameLine(previous.end, node.start))
    return tree.splice(deletion(previous.end, node.end));
  if (!previous && !next && source.sameLine(holder.from, node.start) && source.sameLine(node.end, holder.end))
    return tree.splice(deletion(holder.from + 1, holder.end - 1));
  return tree.splice(dropComment, deletion(node.start, node.end), ...dropComma);
}
