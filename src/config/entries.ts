import { foldFirstEntry, insertInBlock, removeFromBlock, withFirstEntryUnfolded } from './block.js';
import { insertInFlow, removeFromFlow, spreadOverLines } from './flow.js';
import { buildFragment, goesInBlock, type Content } from './fragment.js';
import { blankLinesBetween, entrySpan, leadingComment, ownsLines, trailingComment } from './layout.js';
import { inFlow, type SyntaxNode } from './nodes.js';
import type { Key, Path } from './path.js';
import type { RenderStyle } from './render.js';
import { replaceRoot, replaceTail } from './replace.js';
import { deletion, insertion, reindent } from './source.js';
import type { SyntaxTree } from './tree.js';

/** Adds an entry at the end of a map, or at position `key` of a list. */
export function insertEntry(
  tree: SyntaxTree,
  path: Path,
  key: Key,
  content: Content,
  style: RenderStyle,
): SyntaxTree {
  const collection = tree.node(path);
  const index = collection.kind === 'list' ? Number(key) : collection.children.length;
  const entry = buildFragment(collection, key, content, style);
  if (!goesInBlock(collection, content)) return insertInFlow(tree, path, index, entry, style);
  const lines = [...entry.leading, entry.text + entry.trailing];
  if (collection.style === 'block') return insertInBlock(tree, path, index, lines);
  if (!collection.parent) return replaceRoot(tree, lines.join('\n'));
  const tail = `\n${lines.join('\n')}`;
  if (!collection.key) return foldFirstEntry(replaceTail(tree, collection, reindent(tail, 2)), path);
  return replaceTail(
    tree,
    collection,
    reindent(tail, collection.kind === 'map' ? style.mapIndent : style.listIndent),
  );
}

export function removeEntry(tree: SyntaxTree, node: SyntaxNode): SyntaxTree {
  return inFlow(node) ? removeFromFlow(tree, node) : removeFromBlock(tree, node);
}

/** Moves an entry among its siblings, so that it ends up at position `to`. */
export function reorderEntry(tree: SyntaxTree, node: SyntaxNode, to: number, style: RenderStyle): SyntaxTree {
  const { path, children } = node.parent!;
  const move = (current: SyntaxTree) => moveLines(current, current.node(node.path), to);
  if (!inFlow(node)) return withFirstEntryUnfolded(tree, path, move);
  if (children.every(ownsLines)) return move(tree);
  if (children.some((child) => leadingComment(child).lines.length > 0 || trailingComment(child)?.text))
    return move(spreadOverLines(tree, path, style));
  const order = children.toSpliced(node.index, 1).toSpliced(to, 0, node);
  const splices = order.flatMap((entry, index) => {
    const { start, end } = children[index]!;
    return entry.index === index ? [] : { start, end, text: tree.source.text.slice(entry.start, entry.end) };
  });
  return tree.splice(...splices);
}

function moveLines(tree: SyntaxTree, node: SyntaxNode, to: number): SyntaxTree {
  const { children, path } = node.parent!;
  const last = children.at(-1)!;
  if (inFlow(node) && last.comma === undefined) {
    const withComma = tree.splice(insertion(last.end, ','));
    const result = moveLines(withComma, withComma.node(node.path), to);
    const comma = result.node(path).children.at(-1)!.comma!;
    return result.splice(deletion(comma, comma + 1));
  }
  // The blank lines on one side move with the entry, so that entries which were separated stay separated.
  const { start, end } = entrySpan(node);
  const lines = tree.source.text.slice(start, end);
  const target = entrySpan(children[to]!);
  if (to < node.index) {
    const blank = blankLinesBetween(children[node.index - 1]!, node);
    return tree.splice(insertion(target.start, lines + blank), deletion(start - blank.length, end));
  }
  const blank = blankLinesBetween(node, children[node.index + 1]!);
  return tree.splice(deletion(start, end + blank.length), insertion(target.end, blank + lines));
}
