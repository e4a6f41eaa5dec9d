import { entryEnd, entrySpan, startColumn } from './layout.js';
import type { SyntaxNode } from './nodes.js';
import type { Path } from './path.js';
import { deletion, indentLines, insertion } from './source.js';
import type { SyntaxTree } from './tree.js';

/**
 * Runs `edit` on a block collection in which every entry consists of whole lines.
 *
 * In `- a: 1`, the first entry shares a line with the dash. This moves it to its own line during the edit,
 * and then puts whichever entry is first back beside the dash.
 */
export function withFirstEntryUnfolded(
  tree: SyntaxTree,
  path: Path,
  edit: (tree: SyntaxTree, collection: SyntaxNode) => SyntaxTree,
): SyntaxTree {
  const collection = tree.node(path);
  if (tree.source.startsLine(collection.valueStart)) return edit(tree, collection);
  const text = `\n${' '.repeat(tree.source.column(collection.valueStart))}`;
  const open = tree.splice({ start: collection.propertiesEnd, end: collection.valueStart, text });
  return foldFirstEntry(edit(open, open.node(path)), path);
}

/** Moves a block collection's first entry up beside its dash, if only a line break separates them. */
export function foldFirstEntry(tree: SyntaxTree, path: Path): SyntaxTree {
  const { source } = tree;
  const { style, indicatorEnd, valueStart } = tree.node(path);
  if (style !== 'block' || !/^\n *$/.test(source.text.slice(indicatorEnd, valueStart))) return tree;
  return tree.splice({
    start: indicatorEnd,
    end: valueStart,
    text: ' '.repeat(source.column(valueStart) - source.column(indicatorEnd)),
  });
}

export function insertInBlock(
  tree: SyntaxTree,
  path: Path,
  index: number,
  lines: readonly string[],
): SyntaxTree {
  const insert = (current: SyntaxTree, { children }: SyntaxNode) => {
    const next = children[index];
    const offset = next ? entrySpan(next).start : entryEnd(children.at(-1)!);
    return current.splice(insertion(offset, indentLines(startColumn(children[0]!), lines)));
  };
  return index === 0 ? withFirstEntryUnfolded(tree, path, insert) : insert(tree, tree.node(path));
}

export function removeFromBlock(tree: SyntaxTree, node: SyntaxNode): SyntaxTree {
  const { source } = tree;
  const collection = node.parent!;
  if (collection.children.length === 1) {
    // A block collection with no entries would read as null, so it becomes `{}` or `[]`.
    const empty = collection.kind === 'map' ? '{}' : '[]';
    if (!source.startsLine(node.start))
      return tree.splice({ start: node.start, end: entryEnd(node) - 1, text: empty });
    const { start, end } = entrySpan(node);
    if (!collection.parent) return tree.splice({ start, end, text: `${empty}\n` });
    return tree.splice(insertion(collection.propertiesEnd, ` ${empty}`), deletion(start, end));
  }
  const remove = (current: SyntaxTree) => {
    const { start, end } = entrySpan(current.node(node.path));
    return current.splice(deletion(start, end));
  };
  return node.index === 0 ? withFirstEntryUnfolded(tree, collection.path, remove) : remove(tree);
}
