import { RostraError, badInput } from '../model/errors.js';
import { insertEntry, removeEntry, reorderEntry } from './entries.js';
import { locateForWrite, requireEntry } from './locate.js';
import { inFlow, quoteAt, type SyntaxNode } from './nodes.js';
import { isWithin, showPath, type Key, type Path } from './path.js';
import { reconcile } from './reconcile.js';
import { renderKey, type RenderStyle } from './render.js';
import { replaceValue } from './replace.js';
import type { SyntaxTree } from './tree.js';
import { emptyCollectionFor, valueAt, withValue, withoutValue, type Value } from './values.js';
import { applyVerified } from './verify.js';

/**
 * Where `Selection.move` puts an entry among its siblings. `'up'` and `'down'` move it by one, and do nothing
 * at the end that they point to. `before` and `after` name a sibling by its key, or by its index in a list.
 */
export type Position = 'up' | 'down' | 'first' | 'last' | { before: Key } | { after: Key };

export function setValue(tree: SyntaxTree, path: Path, value: Value): SyntaxTree {
  const { node, rest } = locateForWrite(tree, path);
  const intended = withValue(tree.root.value, [...node.path, ...rest], value);
  return applyVerified(tree, {
    nodes: [node],
    intended,
    write: (style) => write(tree, node, rest, value, style),
  });
}

function write(tree: SyntaxTree, node: SyntaxNode, rest: Path, value: Value, style: RenderStyle): SyntaxTree {
  const [key, ...deeper] = rest;
  if (key === undefined) return reconcile(tree, node.path, value, style);
  if (node.kind === 'scalar') return replaceValue(tree, node, withValue(undefined, rest, value), style);
  return insertEntry(tree, node.path, key, { value: withValue(undefined, deeper, value) }, style);
}

export function appendValue(tree: SyntaxTree, path: Path, value: Value): SyntaxTree {
  const list = valueAt(tree.root.value, path) ?? [];
  if (!Array.isArray(list)) throw badInput(`Cannot append to ${showPath(path)}: it is not a list.`);
  return setValue(tree, [...path, list.length], value);
}

export function removeValue(tree: SyntaxTree, path: Path): SyntaxTree {
  const node = requireEntry(tree, path);
  const intended = withoutValue(tree.root.value, node.path);
  return applyVerified(tree, { nodes: [node], intended, write: () => removeEntry(tree, node) });
}

export function renameKey(tree: SyntaxTree, path: Path, name: string): SyntaxTree {
  const node = requireEntry(tree, path);
  const { key } = node;
  if (!key) throw badInput(`${showPath(path)} is a list item, which has no name.`);
  if (name === node.path.at(-1)) return tree;
  const target = [...node.parent!.path, name];
  if (tree.nearest(target).rest.length === 0) throw alreadyExistsError(target);
  return applyVerified(tree, {
    nodes: [node],
    intended: withValue(withoutValue(tree.root.value, node.path), target, node.value),
    write: (style) =>
      tree.splice({ ...key, text: renderKey(name, inFlow(node), style, quoteAt(tree.source, key.start)) }),
  });
}

function alreadyExistsError(path: Path): RostraError {
  return new RostraError('CONFLICT', `${showPath(path)} exists already. Remove it first.`);
}

/**
 * Moves an entry among its siblings. It returns the new tree and the entry's path, which changes for a list
 * item.
 */
export function reorder(tree: SyntaxTree, path: Path, position: Position): [SyntaxTree, Path] {
  const node = requireEntry(tree, path);
  const collection = node.parent!;
  const to = targetIndex(tree, node, position);
  if (to === node.index) return [tree, node.path];
  const order = collection.children.toSpliced(node.index, 1).toSpliced(to, 0, node);
  const inList = collection.kind === 'list';
  const values = order.map(({ value }) => value);
  const edited = applyVerified(tree, {
    nodes: [node],
    intended: inList ? withValue(tree.root.value, collection.path, values) : tree.root.value,
    write: (style) => reorderEntry(tree, node, to, style),
  });
  return [edited, inList ? [...collection.path, to] : node.path];
}

function targetIndex(tree: SyntaxTree, node: SyntaxNode, position: Position): number {
  const last = node.parent!.children.length - 1;
  if (position === 'first') return 0;
  if (position === 'last') return last;
  if (position === 'up') return Math.max(node.index - 1, 0);
  if (position === 'down') return Math.min(node.index + 1, last);
  const { before, after } = (position ?? {}) as { before?: Key; after?: Key };
  if ((before === undefined) === (after === undefined))
    throw badInput('A position is up, down, first, last, { before } or { after }.');
  const { index } = requireEntry(tree, [...node.parent!.path, (before ?? after)!]);
  if (index === node.index) return index;
  return index - (index > node.index ? 1 : 0) + (before === undefined ? 1 : 0);
}

/**
 * Moves or copies an entry. `to` refers to the file as it is before the edit. It returns the new tree and the
 * new path.
 */
export function moveOrCopy(tree: SyntaxTree, path: Path, to: Path, copy: boolean): [SyntaxTree, Path] {
  const origin = requireEntry(tree, path);
  const { node, rest } = locateForWrite(tree, to);
  const target = [...node.path, ...rest];
  const [outer, key] = [target.slice(0, -1), target.at(-1)];
  if (key === undefined || (rest.length === 0 && node.key)) throw alreadyExistsError(target);
  if (!copy && isWithin(outer, origin.path)) throw badInput(`Cannot move ${showPath(path)} into itself.`);

  const found = valueAt(tree.root.value, outer) ?? undefined;
  const collection = found ?? emptyCollectionFor(key);
  const added = Array.isArray(collection)
    ? withValue(tree.root.value, outer, collection.toSpliced(Number(key), 0, origin.value))
    : withValue(tree.root.value, target, origin.value);
  const originPath = adjustListIndex(origin.path, target, 1);
  const edited = applyVerified(tree, {
    nodes: [origin, node],
    intended: copy ? added : withoutValue(added, originPath),
    write(style) {
      const ready = found === undefined ? write(tree, node, rest.slice(0, -1), collection, style) : tree;
      const both = insertEntry(ready, outer, key, { value: origin.value, origin, copy }, style);
      return copy ? both : removeEntry(both, both.node(originPath));
    },
  });
  return [edited, copy ? target : adjustListIndex(target, originPath, -1)];
}

/**
 * Returns what `path` becomes after a list item is inserted (`by` is 1) or removed (`by` is -1) at the path
 * `item`.
 */
function adjustListIndex(path: Path, item: Path, by: 1 | -1): Path {
  const depth = item.length - 1;
  const [index, changed] = [path[depth], item[depth]];
  if (typeof index !== 'number' || typeof changed !== 'number') return path;
  return isWithin(path, item.slice(0, -1)) && index >= changed ? path.with(depth, index + by) : path;
}
