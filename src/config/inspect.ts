import { isLookup } from '../model/env-lookup.js';
import { commentAbove, commentBeside } from './layout.js';
import { existing } from './locate.js';
import type { Node } from './nodes.js';
import { showPath, type Key, type Path } from './path.js';
import type { Tree } from './tree.js';
import type { Value } from './values.js';

export interface NodeInfo {
  kind: 'map' | 'list' | 'scalar' | 'alias';
  valueType: 'map' | 'list' | 'string' | 'number' | 'boolean' | 'null' | 'lookup';
  path: string;
  /** The key, or the position in a list. Null for the root. */
  name: Key | null;
  /** The first and last line, counted from 1. */
  lines: { start: number; end: number };
  /** The entry as it is written, with "\n" for line ends. */
  raw: string;
  comment: string | null;
  inlineComment: string | null;
  depth: number;
  parent: string | null;
  siblings: Key[];
  children: Key[];
  /** The saved file has nothing at this path. */
  isNew: boolean;
  /** Its text or its comments differ from those at this path in the saved file. */
  isDirty: boolean;
  isFirst: boolean;
  isLast: boolean;
}

export function inspectNode(tree: Tree, saved: Tree, path: Path): NodeInfo {
  const node = existing(tree, path);
  const { source, parent } = node;
  const before = saved.nearest(node.path);
  const isNew = before.rest.length > 0;
  const text = textOf(node);
  const family = parent?.children ?? [node];
  const start = startOf(node);
  return {
    kind: node.kind,
    valueType: typeOf(node.value),
    path: showPath(node.path),
    name: parent && nameOf(node),
    lines: { start: source.lineNumber(start), end: source.lineNumber(node.end) },
    ...text,
    depth: node.path.length,
    parent: parent && showPath(parent.path),
    siblings: family.filter((other) => other !== node).map(nameOf),
    children: node.children.map(nameOf),
    isNew,
    isDirty: parent
      ? isNew || JSON.stringify(text) !== JSON.stringify(textOf(before.node))
      : source.text !== saved.source.text,
    isFirst: node === family[0],
    isLast: node === family.at(-1),
  };
}

function startOf(node: Node): number {
  return node.parent ? node.start : node.from;
}

function nameOf(node: Node): Key {
  return node.path.at(-1)!;
}

function textOf(node: Node): Pick<NodeInfo, 'raw' | 'comment' | 'inlineComment'> {
  const words = (line: string) => line.trim().replace(/^# ?/, '');
  const { lines } = commentAbove(node);
  const beside = commentBeside(node)?.text;
  return {
    raw: node.source.text.slice(startOf(node), node.end),
    comment: lines.length > 0 ? lines.map(words).join('\n') : null,
    inlineComment: beside ? words(beside) : null,
  };
}

function typeOf(value: Value): NodeInfo['valueType'] {
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'list' : 'map';
  if (typeof value === 'string') return isLookup(value) ? 'lookup' : 'string';
  return typeof value === 'boolean' ? 'boolean' : 'number';
}
