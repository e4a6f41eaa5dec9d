import { columnOf, spanEnd, spanOf } from './layout.js';
import type { Node } from './nodes.js';
import type { Path } from './path.js';
import { deletion, insertion, linesAt } from './source.js';
import type { Tree } from './tree.js';

/**
 * In `- a: 1`, a collection's first entry shares a line with the dash. This gives it a line of its own while
 * `edit` runs, so that every entry is whole lines, and then puts whichever entry is first back beside the dash.
 */
export function unfolded(tree: Tree, path: Path, edit: (tree: Tree, holder: Node) => Tree): Tree {
  const holder = tree.node(path);
  if (tree.source.startsLine(holder.from)) return edit(tree, holder);
  const text = `\n${' '.repeat(tree.source.column(holder.from))}`;
  const open = tree.splice({ start: holder.lead, end: holder.from, text });
  return fold(edit(open, open.node(path)), path);
}

export function fold(tree: Tree, path: Path): Tree {
  const { source } = tree;
  const { style, head, from } = tree.node(path);
  if (style !== 'block' || !/^\n *$/.test(source.text.slice(head, from))) return tree;
  return tree.splice({ start: head, end: from, text: ' '.repeat(source.column(from) - source.column(head)) });
}

export function insertInBlock(tree: Tree, path: Path, index: number, lines: readonly string[]): Tree {
  const insert = (current: Tree, { children }: Node) => {
    const next = children[index];
    const offset = next ? spanOf(next).start : spanEnd(children.at(-1)!);
    return current.splice(insertion(offset, linesAt(columnOf(children[0]!), lines)));
  };
  return index === 0 ? unfolded(tree, path, insert) : insert(tree, tree.node(path));
}

export function removeFromBlock(tree: Tree, node: Node): Tree {
  const { source } = tree;
  const holder = node.parent!;
  if (holder.children.length === 1) {
    // With no entries left it would read as null.
    const empty = holder.kind === 'map' ? '{}' : '[]';
    if (!source.startsLine(node.start))
      return tree.splice({ start: node.start, end: spanEnd(node) - 1, text: empty });
    const { start, end } = spanOf(node);
    if (!holder.parent) return tree.splice({ start, end, text: `${empty}\n` });
    return tree.splice(insertion(holder.lead, ` ${empty}`), deletion(start, end));
  }
  const remove = (current: Tree) => {
    const { start, end } = spanOf(current.node(node.path));
    return current.splice(deletion(start, end));
  };
  return node.index === 0 ? unfolded(tree, holder.path, remove) : remove(tree);
}
