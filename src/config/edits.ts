import { RostraError } from '../model/errors.js';
import { insertEntry, removeEntry, reorderEntry } from './entries.js';
import { existingEntry, writable } from './locate.js';
import { inFlow, quoteAt, type Node } from './nodes.js';
import { isWithin, showPath, type Key, type Path } from './path.js';
import { reconcile } from './reconcile.js';
import { renderKey, type Style } from './render.js';
import { replaceValue } from './replace.js';
import type { Tree } from './tree.js';
import { emptyFor, valueAt, withValue, withoutValue, type Value } from './values.js';
import { verified } from './verify.js';

/** `before` and `after` name a sibling by its key or position. */
export type Position = 'up' | 'down' | 'first' | 'last' | { before: Key } | { after: Key };

export function setValue(tree: Tree, path: Path, value: Value): Tree {
  const { node, rest } = writable(tree, path);
  const intended = withValue(tree.root.value, [...node.path, ...rest], value);
  return verified(tree, { nodes: [node], intended, write: (style) => write(tree, node, rest, value, style) });
}

function write(tree: Tree, node: Node, rest: Path, value: Value, style: Style): Tree {
  const [key, ...deeper] = rest;
  if (key === undefined) return reconcile(tree, node.path, value, style);
  if (node.kind === 'scalar') return replaceValue(tree, node, withValue(undefined, rest, value), style);
  return insertEntry(tree, node.path, key, { value: withValue(undefined, deeper, value) }, style);
}

export function appendValue(tree: Tree, path: Path, value: Value): Tree {
  const list = valueAt(tree.root.value, path) ?? [];
  if (!Array.isArray(list))
    throw new RostraError('BAD_USER_INPUT', `Cannot append to ${showPath(path)}: it is not a list.`);
  return setValue(tree, [...path, list.length], value);
}

export function removeValue(tree: Tree, path: Path): Tree {
  const node = existingEntry(tree, path);
  const intended = withoutValue(tree.root.value, node.path);
  return verified(tree, { nodes: [node], intended, write: () => removeEntry(tree, node) });
}

export function renameKey(tree: Tree, path: Path, name: string): Tree {
  const node = existingEntry(tree, path);
  const { key } = node;
  if (!key) throw new RostraError('BAD_USER_INPUT', `${showPath(path)} is a list item, which has no name.`);
  if (name === node.path.at(-1)) return tree;
  const target = [...node.parent!.path, name];
  if (tree.nearest(target).rest.length === 0) throw taken(target);
  return verified(tree, {
    nodes: [node],
    intended: withValue(withoutValue(tree.root.value, node.path), target, node.value),
    write: (style) =>
      tree.splice({ ...key, text: renderKey(name, inFlow(node), style, quoteAt(tree.source, key.start)) }),
  });
}

function taken(path: Path): RostraError {
  return new RostraError('CONFLICT', `${showPath(path)} exists already. Remove it first.`);
}

/** Gives the new tree and the entry's new path, which differs for a list item. */
export function reorder(tree: Tree, path: Path, position: Position): [Tree, Path] {
  const node = existingEntry(tree, path);
  const holder = node.parent!;
  const to = targetIndex(tree, node, position);
  if (to === node.index) return [tree, node.path];
  const order = holder.children.toSpliced(node.index, 1).toSpliced(to, 0, node);
  const inList = holder.kind === 'list';
  const values = order.map(({ value }) => value);
  const edited = verified(tree, {
    nodes: [node],
    intended: inList ? withValue(tree.root.value, holder.path, values) : tree.root.value,
    write: (style) => reorderEntry(tree, node, to, style),
  });
  return [edited, inList ? [...holder.path, to] : node.path];
}

function targetIndex(tree: Tree, node: Node, position: Position): number {
  const last = node.parent!.children.length - 1;
  if (position === 'first') return 0;
  if (position === 'last') return last;
  if (position === 'up') return Math.max(node.index - 1, 0);
  if (position === 'down') return Math.min(node.index + 1, last);
  const { before, after } = (position ?? {}) as { before?: Key; after?: Key };
  if ((before === undefined) === (after === undefined))
    throw new RostraError('BAD_USER_INPUT', 'A position is up, down, first, last, { before } or { after }.');
  const { index } = existingEntry(tree, [...node.parent!.path, (before ?? after)!]);
  if (index === node.index) return index;
  return index - (index > node.index ? 1 : 0) + (before === undefined ? 1 : 0);
}

/** Copies or cuts an entry to another path, which is read as the file stands before the edit. */
export function transfer(tree: Tree, path: Path, to: Path, copy: boolean): [Tree, Path] {
  const origin = existingEntry(tree, path);
  const { node, rest } = writable(tree, to);
  const target = [...node.path, ...rest];
  const [outer, key] = [target.slice(0, -1), target.at(-1)];
  if (key === undefined || (rest.length === 0 && node.key)) throw taken(target);
  if (!copy && isWithin(outer, origin.path))
    throw new RostraError('BAD_USER_INPUT', `Cannot move ${showPath(path)} into itself.`);

  const found = valueAt(tree.root.value, outer) ?? undefined;
  const holder = found ?? emptyFor(key);
  const added = Array.isArray(holder)
    ? withValue(tree.root.value, outer, holder.toSpliced(Number(key), 0, origin.value))
    : withValue(tree.root.value, target, origin.value);
  const leftover = shifted(origin.path, target, 1);
  const edited = verified(tree, {
    nodes: [origin, node],
    intended: copy ? added : withoutValue(added, leftover),
    write(style) {
      const ready = found === undefined ? write(tree, node, rest.slice(0, -1), holder, style) : tree;
      const both = insertEntry(ready, outer, key, { value: origin.value, origin, copy }, style);
      return copy ? both : removeEntry(both, both.node(leftover));
    },
  });
  return [edited, copy ? target : shifted(target, leftover, -1)];
}

/** Where `path` leads once an item has been put into a list at `item`, or taken out. */
function shifted(path: Path, item: Path, by: 1 | -1): Path {
  const depth = item.length - 1;
  const [index, changed] = [path[depth], item[depth]];
  if (typeof index !== 'number' || typeof changed !== 'number') return path;
  return isWithin(path, item.slice(0, -1)) && index >= changed ? path.with(depth, index + by) : path;
}
