import { RostraError, badInput, quote } from '../model/errors.js';
import { didYouMean } from '../model/suggest.js';
import { MAX_DEPTH, tooDeep } from './limits.js';
import type { SyntaxNode } from './nodes.js';
import { listIndex, showPath, type Path } from './path.js';
import type { SyntaxTree } from './tree.js';
import { valueAt } from './values.js';

export function notFoundError(tree: SyntaxTree, path: Path): RostraError {
  const { node, rest } = tree.nearest(path);
  const keys = node.value instanceof Map ? node.value.keys() : [];
  const hint = didYouMean(String(rest[0]), keys);
  return new RostraError('NOT_FOUND', `${tree.name} has nothing at ${showPath(path)}.${hint}`);
}

function indirectPathError(node: SyntaxNode, path: Path): RostraError {
  const origin =
    node.kind === 'alias' ? `the alias ${node.source.text.slice(node.valueStart, node.end)}` : 'a merge key';
  return new RostraError(
    'CONFLICT',
    `${showPath(path)} is reached through ${origin} at ${showPath(node.path)}, and has no text of its own. ` +
      `Set ${showPath(path.slice(0, node.path.length + (node.kind === 'alias' ? 0 : 1)))} as a whole instead.`,
  );
}

export function requireNode(tree: SyntaxTree, path: Path): SyntaxNode {
  const { node, rest } = tree.nearest(path);
  if (rest.length === 0) return node;
  throw valueAt(node.value, rest) === undefined ? notFoundError(tree, path) : indirectPathError(node, path);
}

export function requireEntry(tree: SyntaxTree, path: Path): SyntaxNode {
  if (path.length === 0) throw badInput('This needs a key or an item, not the root.');
  return requireNode(tree, path);
}

/**
 * Works like `SyntaxTree.nearest`, but throws unless the missing keys can be added. An index into an existing
 * list is returned as a number.
 */
export function locateForWrite(tree: SyntaxTree, path: Path): { node: SyntaxNode; rest: Path } {
  if (path.length > MAX_DEPTH) throw tooDeep('The path');
  const { node, rest } = tree.nearest(path);
  const [key, ...deeper] = rest;
  if (key === undefined) return { node, rest };
  const refuse = (cause: string) => badInput(`Cannot write ${showPath(path)}: ${cause}.`);
  const inherited = deeper.length > 0 && valueAt(node.value, [key]) !== undefined;
  if (node.kind === 'alias' || inherited) throw indirectPathError(node, path);
  if (node.kind === 'scalar' && node.value !== null)
    throw refuse(`${showPath(node.path)} holds ${quote(node.value)}, not a map or a list`);
  if ((node.kind === 'scalar' ? rest : deeper).some((part) => typeof part === 'number' && part !== 0))
    throw refuse('a new list starts at [0]');
  if (node.kind !== 'list') return { node, rest: node.kind === 'map' ? [String(key), ...deeper] : rest };
  const { length } = node.children;
  if (listIndex(key, length) !== length)
    throw refuse(`${showPath(node.path)} is a list, and its next item is [${length}]`);
  return { node, rest: [length, ...deeper] };
}
