import { diffArrays } from 'diff';
import { RostraError } from '../model/errors.js';
import { insertEntry, removeEntry } from './entries.js';
import { hasComments } from './fragment.js';
import { inFlow, type SyntaxNode } from './nodes.js';
import { showPath, type Path } from './path.js';
import { isLongList, type RenderStyle } from './render.js';
import { replaceValue } from './replace.js';
import type { SyntaxTree } from './tree.js';
import { sameValue, type Value } from './values.js';

/**
 * Returns how many entries may be changed one by one. Each change parses the file again, so a collection with
 * more changes is rewritten as a whole.
 */
function maxSteps(tree: SyntaxTree): number {
  return Math.min(200, Math.ceil(20_000_000 / tree.source.text.length));
}

/** Throws if rewriting the collection as a whole would lose the comments of its entries. */
function requireNoComments(node: SyntaxNode): undefined {
  if (!node.children.some(hasComments)) return undefined;
  throw new RostraError(
    'LIMIT_EXCEEDED',
    `This changes too many entries of ${showPath(node.path)} at once to keep their comments. Change fewer at a time.`,
  );
}

/** Sets the node at `path` to `value`. Entries that stay keep their text and comments. */
export function reconcile(tree: SyntaxTree, path: Path, value: Value, style: RenderStyle): SyntaxTree {
  const node = tree.node(path);
  if (sameValue(node.value, value)) return tree;
  let edited: SyntaxTree | undefined;
  if (node.children.length > 0) {
    if (node.kind === 'map' && value instanceof Map) edited = reconcileMap(tree, node, value, style);
    if (node.kind === 'list' && Array.isArray(value)) edited = reconcileList(tree, node, value, style);
  }
  return edited ?? replaceValue(tree, node, value, style);
}

function reconcileMap(
  tree: SyntaxTree,
  node: SyntaxNode,
  value: Map<string, Value>,
  style: RenderStyle,
): SyntaxTree | undefined {
  const old = node.value as Map<string, Value>;
  const changed = [...value].filter(([key, item]) => !sameValue(old.get(key), item));
  const removed = [...old.keys()].filter((key) => !value.has(key));
  if (changed.length + removed.length > maxSteps(tree)) return requireNoComments(node);
  for (const [key, item] of changed) {
    tree = old.has(key)
      ? reconcile(tree, [...node.path, key], item, style)
      : insertEntry(tree, node.path, key, { value: item }, style);
  }
  for (const key of removed.toReversed()) tree = removeEntry(tree, tree.node([...node.path, key]));
  return tree;
}

function reconcileList(
  tree: SyntaxTree,
  node: SyntaxNode,
  value: Value[],
  style: RenderStyle,
): SyntaxTree | undefined {
  const oneLine = node.style === 'flow' && !inFlow(node) && tree.source.sameLine(node.valueStart, node.end);
  if (oneLine && isLongList(value) && !isLongList(node.value) && !style.json) return undefined;
  const changes = diffArrays(node.value as Value[], value, {
    comparator: sameValue,
    maxEditLength: maxSteps(tree),
  });
  if (!changes) return requireNoComments(node);
  let index = 0;
  let stale = 0;
  // New items are inserted before old ones are removed, because a list that became empty would lose its
  // layout.
  const dropStale = () => {
    for (; stale > 0; stale--) tree = removeEntry(tree, tree.node([...node.path, index]));
  };
  for (const change of changes) {
    if (change.removed) stale += change.count;
    else if (change.added) {
      for (const item of change.value) {
        const old = stale > 0 ? tree.node([...node.path, index]) : undefined;
        // A comment describes its item, so a scalar with a comment is not overwritten in place.
        if (old && (old.children.length > 0 || !hasComments(old))) {
          tree = reconcile(tree, old.path, item, style);
          stale--;
        } else tree = insertEntry(tree, node.path, index, { value: item }, style);
        index++;
      }
    } else {
      dropStale();
      index += change.count;
    }
  }
  dropStale();
  return tree;
}
