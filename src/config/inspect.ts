import { isLookup } from '../model/env-lookup.js';
import { leadingComment, trailingComment } from './layout.js';
import { requireNode } from './locate.js';
import type { SyntaxNode } from './nodes.js';
import { showPath, type Key, type Path } from './path.js';
import type { SyntaxTree } from './tree.js';
import type { Value } from './values.js';

/** The description of an entry, or of the root, that `Selection.inspect` returns. */
export interface NodeInfo {
  /** How the value is written. An `alias` is written as `*name`. */
  kind: 'map' | 'list' | 'scalar' | 'alias';
  /** The type of the value, after following an alias. A `lookup` is exactly one `${NAME:-default}`. */
  valueType: 'map' | 'list' | 'string' | 'number' | 'boolean' | 'null' | 'lookup';
  /** The dotted path from the root, which `Config.at` accepts. */
  path: string;
  /** The entry's key, or its index in a list. It is null for the root. */
  name: Key | null;
  /** The entry's first and last line, counted from 1. The comment above it is not included. */
  lines: { start: number; end: number };
  /** The entry as it is written, with "\n" for line ends. */
  raw: string;
  /** The comment lines directly above the entry, without their `#`, or null if there are none. */
  comment: string | null;
  /** The comment at the end of the entry's line, without its `#`, or null if there is none. */
  inlineComment: string | null;
  /** The number of keys in the path. It is 0 for the root. */
  depth: number;
  /** The dotted path of the map or list that holds the entry. It is null for the root. */
  parent: string | null;
  /** The keys or indexes of the parent's other entries, in order. */
  siblings: Key[];
  /** The keys or indexes of the entries that are written inside this one, in order. */
  children: Key[];
  /** True if the saved file has nothing at this path. */
  isNew: boolean;
  /**
   * True if the entry is new, or if its text or comments differ from those at this path in the saved file.
   */
  isDirty: boolean;
  /** True for the first entry of its parent, and for the root. */
  isFirst: boolean;
  /** True for the last entry of its parent, and for the root. */
  isLast: boolean;
}

export function inspectNode(tree: SyntaxTree, saved: SyntaxTree, path: Path): NodeInfo {
  const node = requireNode(tree, path);
  const { source, parent } = node;
  const before = saved.nearest(node.path);
  const isNew = before.rest.length > 0;
  const text = readTextAndComments(node);
  const peers = parent?.children ?? [node];
  const start = startOffset(node);
  return {
    kind: node.kind,
    valueType: classifyValue(node.value),
    path: showPath(node.path),
    name: parent && lastKey(node),
    lines: { start: source.lineNumber(start), end: source.lineNumber(node.end) },
    ...text,
    depth: node.path.length,
    parent: parent && showPath(parent.path),
    siblings: peers.filter((other) => other !== node).map(lastKey),
    children: node.children.map(lastKey),
    isNew,
    isDirty: parent
      ? isNew || JSON.stringify(text) !== JSON.stringify(readTextAndComments(before.node))
      : source.text !== saved.source.text,
    isFirst: node === peers[0],
    isLast: node === peers.at(-1),
  };
}

function startOffset(node: SyntaxNode): number {
  return node.parent ? node.start : node.valueStart;
}

function lastKey(node: SyntaxNode): Key {
  return node.path.at(-1)!;
}

function readTextAndComments(node: SyntaxNode): Pick<NodeInfo, 'raw' | 'comment' | 'inlineComment'> {
  const stripHash = (line: string) => line.trim().replace(/^# ?/, '');
  const { lines } = leadingComment(node);
  const beside = trailingComment(node)?.text;
  return {
    raw: node.source.text.slice(startOffset(node), node.end),
    comment: lines.length > 0 ? lines.map(stripHash).join('\n') : null,
    inlineComment: beside ? stripHash(beside) : null,
  };
}

function classifyValue(value: Value): NodeInfo['valueType'] {
  if (value === null) return 'null';
  if (typeof value === 'object') return Array.isArray(value) ? 'list' : 'map';
  if (typeof value === 'string') return isLookup(value) ? 'lookup' : 'string';
  return typeof value === 'boolean' ? 'boolean' : 'number';
}
