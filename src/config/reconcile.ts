import { diffArrays } from 'diff';
import { RostraError } from '../model/errors.js';
import { insertEntry, removeEntry } from './entries.js';
import { hasComments } from './fragment.js';
import { inFlow, type Node } from './nodes.js';
import { showPath, type Path } from './path.js';
import { isLongList, type Style } from './render.js';
import { replaceValue } from './replace.js';
import type { Tree } from './tree.js';
import { sameValue, type Value } from './values.js';

/** Each step parses the file again, so a collection with more changes than this is written anew. */
function maxSteps(tree: Tree): number {
  return Math.min(200, Math.ceil(20_000_000 / tree.source.text.length));
}

function writeAnew(node: Node): undefined {
  if (!node.children.some(hasComments)) return undefined;
  throw new RostraError(
    'LIMIT_EXCEEDED',
    `This changes too many entries of ${showPath(node.path)} at once to keep their comments. Change fewer at a time.`,
  );
}

/** Makes the node at `path` hold `value`. Entries that it has already keep their text and comments. */
export function reconcile(tree: Tree, path: Path, value: Value, style: Style): Tree {
  const node = tree.node(path);
  if (sameValue(node.value, value)) return tree;
  let edited: Tree | undefined;
  if (node.children.length > 0) {
    if (node.kind === 'map' && value instanceof Map) edited = reconcileMap(tree, node, value, style);
    if (node.kind === 'list' && Array.isArray(value)) edited = reconcileList(tree, node, value, style);
  }
  return edited ?? replaceValue(tree, node, value, style);
}

function reconcileMap(tree: Tree, node: Node, value: Map<string, Value>, style: Style): Tree | undefined {
  const old = node.value as Map<string, Value>;
  const changed = [...value].filter(([key, item]) => !sameValue(old.get(key), item));
  const removed = [...old.keys()].filter((key) => !value.has(key));
  if (changed.length + removed.length > maxSteps(tree)) return writeAnew(node);
  for (const [key, item] of changed) {
    tree = old.has(key)
      ? reconcile(tree, [...node.path, key], item, style)
      : insertEntry(tree, node.path, key, { value: item }, style);
  }
  for (const key of removed.toReversed()) tree = removeEntry(tree, tree.node([...node.path, key]));
  return tree;
}

function reconcileList(tree: Tree, node: Node, value: Value[], style: Style): Tree | undefined {
  const oneLine = node.style === 'flow' && !inFlow(node) && tree.source.sameLine(node.from, node.end);
  if (oneLine && isLongList(value) && !isLongList(node.value) && !style.json) return undefined;
  const changes = diffArrays(node.value as Value[], value, {
    comparator: sameValue,
    maxEditLength: maxSteps(tree),
  });
  if (!changes) return writeAnew(node);
  let index = 0;
  let stale = 0;
  // New items go in before old ones go out: a list that is empty on the way would lose its layout.
  const dropStale = () => {
    for (; stale > 0; stale--) tree = removeEntry(tree, tree.node([...node.path, index]));
  };
  for (const change of changes) {
    if (change.removed) stale += change.count;
    else if (change.added) {
      for (const item of change.value) {
        const old = stale > 0 ? tree.node([...node.path, index]) : undefined;
        // An item's comment is about that item, so only one without any is written over.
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
