import { isAlias, isMap, isScalar, type Document, type Pair, type ParsedNode, type Scalar } from 'yaml';
import { RostraError, badInput, quote } from '../model/errors.js';
import { MAX_ALIAS_EXPANSION, MAX_DEPTH, NODE_OVERHEAD, tooDeep } from './limits.js';
import type { Path } from './path.js';
import type { SourceText } from './source.js';
import type { Value } from './values.js';

export type Quote = '' | "'" | '"';

export interface Range {
  start: number;
  end: number;
}

/**
 * A map's entry, a list's item or the root. Its offsets into `source.text` mark these points:
 *
 * `⟨start⟩key:⟨indicatorEnd⟩ &anchor⟨propertiesEnd⟩ ⟨valueStart⟩value⟨end⟩`
 *
 * The terms are YAML's: the indicator is the `:` or the `-`, and the properties are an anchor and a tag.
 */
export interface SyntaxNode extends Range {
  source: SourceText;
  parent: SyntaxNode | null;
  path: Path;
  index: number;
  children: SyntaxNode[];
  kind: 'map' | 'list' | 'scalar' | 'alias';
  /**
   * How the value is written. `inline` is a plain or quoted scalar or an alias, and `empty` is a value that
   * was left out.
   */
  style: 'block' | 'flow' | 'inline' | 'blockScalar' | 'empty';
  value: Value;
  indicatorEnd: number;
  propertiesEnd: number;
  valueStart: number;
  key?: Range & { hasColon: boolean };
  anchor?: Range;
  tag?: Range;
  /** The offset of the comma after an entry of a flow collection. */
  comma?: number;
  /** The aliases that refer to this node. */
  aliases: SyntaxNode[];
}

type NodeLocation = Pick<SyntaxNode, 'parent' | 'path' | 'index' | 'start' | 'indicatorEnd' | 'key'>;

/**
 * Converts the parser's document into syntax nodes, which also have values and the offsets of the
 * punctuation.
 */
export function readNodes(
  document: Document.Parsed | undefined,
  source: SourceText,
  name: string,
): SyntaxNode {
  const { text } = source;
  const anchors = new Map<string, { node: SyntaxNode; expandedSize?: number }>();
  let expandedSize = 0;
  let aliasedSize = 0;

  const fail = (offset: number, message: string) =>
    badInput(`${name}:${source.lineNumber(offset)}: ${message}`);

  function read(parsed: ParsedNode | null, location: NodeLocation): SyntaxNode {
    if (location.path.length > MAX_DEPTH) throw tooDeep(name);
    const { indicatorEnd } = location;
    const node: SyntaxNode = {
      ...location,
      source,
      children: [],
      aliases: [],
      kind: 'scalar',
      style: 'empty',
      value: null,
      propertiesEnd: indicatorEnd,
      valueStart: indicatorEnd,
      end: indicatorEnd,
    };
    if (!parsed) return node;
    readProperties(parsed, node);
    const before = expandedSize;
    const anchor: { node: SyntaxNode; expandedSize?: number } = { node };
    if (!isAlias(parsed) && parsed.anchor) anchors.set(parsed.anchor, anchor);
    [node.valueStart, node.end] = parsed.range;

    if (isAlias(parsed)) {
      const target = anchors.get(parsed.source);
      if (!target)
        throw fail(node.valueStart, `The alias *${parsed.source} has no anchor on a value before it.`);
      if (target.expandedSize === undefined)
        throw fail(node.valueStart, `The alias *${parsed.source} contains itself.`);
      Object.assign(node, { kind: 'alias', style: 'inline', value: target.node.value });
      target.node.aliases.push(node);
      expandedSize += target.expandedSize;
      aliasedSize += target.expandedSize;
    } else if (isScalar(parsed)) {
      readScalar(parsed, node);
      expandedSize += parsed.source.length;
    } else {
      node.kind = isMap(parsed) ? 'map' : 'list';
      node.style = parsed.flow ? 'flow' : 'block';
      readChildren(parsed.items, node);
    }
    expandedSize += NODE_OVERHEAD;
    if (aliasedSize > MAX_ALIAS_EXPANSION)
      throw new RostraError('LIMIT_EXCEEDED', `${name} grows too large when its aliases are written out.`);
    anchor.expandedSize = expandedSize - before;
    return node;
  }

  function readProperties(parsed: ParsedNode, node: SyntaxNode): void {
    // An anchor or a tag on the line of a block map's first key belongs to that key, not to the map.
    const firstKey = isMap(parsed) && !parsed.flow ? parsed.items[0]?.key : undefined;
    const limit = firstKey ? source.lineStart(firstKey.range[0]) : parsed.range[0];
    for (
      let start = source.skipTrivia(node.propertiesEnd);
      start < limit;
      start = source.skipTrivia(node.propertiesEnd)
    ) {
      const property = source.match(/!<[^>]*>|[&!][^\s,[\]{}]*/, start);
      if (!property) return;
      node.propertiesEnd = start + property[0].length;
      node[text[start] === '&' ? 'anchor' : 'tag'] = { start, end: node.propertiesEnd };
    }
  }

  function readScalar(parsed: Scalar.Parsed, node: SyntaxNode): void {
    const { value, type } = parsed;
    const rounded = typeof value === 'number' && !Number.isSafeInteger(value);
    if (rounded && /^([-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/.test(parsed.source))
      node.value = BigInt(parsed.source);
    else if (value === null || typeof value === 'number' || typeof value === 'boolean') node.value = value;
    else node.value = typeof value === 'string' ? value : parsed.source;

    if (type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED') {
      node.style = 'blockScalar';
      const raw = text.slice(node.valueStart, node.end);
      const keepsBlankLines = /^.\d?\+/.test(raw);
      node.end = keepsBlankLines ? node.end - 1 : source.lineEnd(node.valueStart + raw.trimEnd().length);
    } else if (node.end > node.valueStart) node.style = 'inline';
    else node.valueStart = node.end = node.propertiesEnd;
  }

  function readChildren(items: (ParsedNode | Pair<ParsedNode, ParsedNode | null>)[], node: SyntaxNode): void {
    const map = new Map<string, Value>();
    const flow = node.style === 'flow';
    // A pair in a flow list, `[a: 1]`, is a map without braces.
    const bracketed = flow && '[{'.includes(text[node.valueStart]!);
    let cursor = bracketed ? node.valueStart + 1 : node.propertiesEnd;
    items.forEach((item, index) => {
      const start = source.skipTrivia(cursor);
      const location = { parent: node, index, start };
      let child: SyntaxNode;
      if ('key' in item) {
        if (node.kind === 'list') throw fail(start, 'The editor does not read !!omap or !!pairs.');
        if (!isScalar(item.key)) throw fail(start, 'A key must be text.');
        const key = item.key.source;
        if (map.has(key)) throw fail(start, `The key ${quote(key)} appears twice.`);
        const [keyStart, end] = item.key.range;
        const colon = source.skipTrivia(end);
        const hasColon = item.value !== null && text[colon] === ':';
        child = read(item.value, {
          ...location,
          path: [...node.path, key],
          indicatorEnd: hasColon ? colon + 1 : end,
          key: { start: keyStart, end, hasColon },
        });
        map.set(key, child.value);
        expandedSize += key.length;
      } else
        child = read(item, {
          ...location,
          path: [...node.path, index],
          indicatorEnd: flow ? start : start + 1,
        });
      node.children.push(child);
      cursor = child.end;
      if (bracketed && text[source.skipTrivia(cursor)] === ',') {
        child.comma = source.skipTrivia(cursor);
        cursor = child.comma + 1;
      }
    });
    node.value = node.kind === 'map' ? map : node.children.map((child) => child.value);
    if (!bracketed) [node.valueStart, node.end] = [node.children[0]!.start, node.children.at(-1)!.end];
  }

  const start = source.skipTrivia(document?.range[0] ?? 0);
  const indicatorEnd = source.match(/---\s/, start) ? start + 3 : start;
  return read(document?.contents ?? null, {
    parent: null,
    path: [],
    index: 0,
    start: indicatorEnd,
    indicatorEnd,
  });
}

export function descendants(node: SyntaxNode): SyntaxNode[] {
  return [node, ...node.children.flatMap(descendants)];
}

export function inFlow(node: SyntaxNode): boolean {
  return node.parent?.style === 'flow';
}

export function quoteAt(source: SourceText, offset: number): Quote {
  const character = source.text[offset];
  return character === "'" || character === '"' ? character : '';
}
