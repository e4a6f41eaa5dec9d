import { fold, insertInBlock, removeFromBlock, unfolded } from './block.js';
import { insertInFlow, removeFromFlow, spread } from './flow.js';
import { fragmentFor, goesInBlock, type Content } from './fragment.js';
import { blankBetween, commentAbove, commentBeside, ownsLines, spanOf } from './layout.js';
import { inFlow, type Node } from './nodes.js';
import type { Key, Path } from './path.js';
import type { Style } from './render.js';
import { replaceRoot, replaceTail } from './replace.js';
import { deletion, insertion, shift } from './source.js';
import type { Tree } from './tree.js';

/** Adds an entry at the end of a map, or at position `key` of a list. */
export function insertEntry(tree: Tree, path: Path, key: Key, content: Content, style: Style): Tree {
  const holder = tree.node(path);
  const index = holder.kind === 'list' ? Number(key) : holder.children.length;
  const entry = fragmentFor(holder, key, content, style);
  if (!goesInBlock(holder, content)) return insertInFlow(tree, path, index, entry, style);
  const lines = [...entry.above, entry.text + entry.beside];
  if (holder.style === 'block') return insertInBlock(tree, path, index, lines);
  if (!holder.parent) return replaceRoot(tree, lines.join('\n'));
  const tail = `\n${lines.join('\n')}`;
  if (!holder.key) return fold(replaceTail(tree, holder, shift(tail, 2)), path);
  return replaceTail(tree, holder, shift(tail, holder.kind === 'map' ? style.mapIndent : style.listIndent));
}

export function removeEntry(tree: Tree, node: Node): Tree {
  return inFlow(node) ? removeFromFlow(tree, node) : removeFromBlock(tree, node);
}

/** Moves an entry among its siblings, so that it ends up at position `to`. */
export function reorderEntry(tree: Tree, node: Node, to: number, style: Style): Tree {
  const { path, children } = node.parent!;
  const move = (current: Tree) => moveLines(current, current.node(node.path), to);
  if (!inFlow(node)) return unfolded(tree, path, move);
  if (children.every(ownsLines)) return move(tree);
  if (children.some((child) => commentAbove(child).lines.length > 0 || commentBeside(child)?.text))
    return move(spread(tree, path, style));
  const order = children.toSpliced(node.index, 1).toSpliced(to, 0, node);
  const splices = order.flatMap((entry, index) => {
    const { start, end } = children[index]!;
    return entry.index === index ? [] : { start, end, text: tree.source.text.slice(entry.start, entry.end) };
  });
  return tree.splice(...splices);
}

function moveLines(tree: Tree, node: Node, to: number): Tree {
  const { children, path } = node.parent!;
  const last = children.at(-1)!;
  if (inFlow(node) && last.comma === undefined) {
    const withComma = tree.splice(insertion(last.end, ','));
    const result = moveLines(withComma, withComma.node(node.path), to);
    const comma = result.node(path).children.at(-1)!.comma!;
    return result.splice(deletion(comma, comma + 1));
  }
  // The blank lines on one side go along, so that entries set apart by them stay set apart.
  const { start, end } = spanOf(node);
  const lines = tree.source.text.slice(start, end);
  const target = spanOf(children[to]!);
  if (to < node.index) {
    const blank = blankBetween(children[node.index - 1]!, node);
    return tree.splice(insertion(target.start, lines + blank), deletion(start - blank.length, end));
  }
  const blank = blankBetween(node, children[node.index + 1]!);
  return tree.splice(deletion(start, end + blank.length), insertion(target.end, blank + lines));
}
