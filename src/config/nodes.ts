import { isAlias, isMap, isScalar, type Document, type Pair, type ParsedNode, type Scalar } from 'yaml';
import { RostraError, quote } from '../model/errors.js';
import { MAX_DEPTH, MAX_WEIGHT, NODE_WEIGHT, tooDeep } from './limits.js';
import type { Path } from './path.js';
import type { Source } from './source.js';
import type { Value } from './values.js';

export type Quote = '' | "'" | '"';

export interface Range {
  start: number;
  end: number;
}

/** A map's entry, a list's item or the root, with its offsets: `⟨start⟩key:⟨head⟩ &anchor⟨lead⟩ ⟨from⟩value⟨end⟩`. */
export interface Node extends Range {
  source: Source;
  parent: Node | null;
  path: Path;
  index: number;
  children: Node[];
  kind: 'map' | 'list' | 'scalar' | 'alias';
  /** `text` is a block scalar, and `empty` a value that was left out. */
  style: 'block' | 'flow' | 'inline' | 'text' | 'empty';
  value: Value;
  head: number;
  lead: number;
  from: number;
  key?: Range & { hasColon: boolean };
  anchor?: Range;
  tag?: Range;
  /** The comma after an entry of a flow collection. */
  comma?: number;
  /** The aliases that stand for this node. */
  aliases: Node[];
}

type Place = Pick<Node, 'parent' | 'path' | 'index' | 'start' | 'head' | 'key'>;

/** Adds to the parser's nodes the offsets of what lies between them, and works out their values. */
export function readNodes(document: Document.Parsed | undefined, source: Source, name: string): Node {
  const { text } = source;
  const anchors = new Map<string, { node: Node; weight?: number }>();
  let weight = 0;
  let aliased = 0;

  const fail = (offset: number, message: string) =>
    new RostraError('BAD_USER_INPUT', `${name}:${source.lineNumber(offset)}: ${message}`);

  function read(parsed: ParsedNode | null, place: Place): Node {
    if (place.path.length > MAX_DEPTH) throw tooDeep(name);
    const { head } = place;
    const node: Node = {
      ...place,
      source,
      children: [],
      aliases: [],
      kind: 'scalar',
      style: 'empty',
      value: null,
      lead: head,
      from: head,
      end: head,
    };
    if (!parsed) return node;
    readProperties(parsed, node);
    const before = weight;
    const anchor: { node: Node; weight?: number } = { node };
    if (!isAlias(parsed) && parsed.anchor) anchors.set(parsed.anchor, anchor);
    [node.from, node.end] = parsed.range;

    if (isAlias(parsed)) {
      const target = anchors.get(parsed.source);
      if (!target) throw fail(node.from, `The alias *${parsed.source} has no anchor on a value before it.`);
      if (target.weight === undefined) throw fail(node.from, `The alias *${parsed.source} contains itself.`);
      Object.assign(node, { kind: 'alias', style: 'inline', value: target.node.value });
      target.node.aliases.push(node);
      weight += target.weight;
      aliased += target.weight;
    } else if (isScalar(parsed)) {
      readScalar(parsed, node);
      weight += parsed.source.length;
    } else {
      node.kind = isMap(parsed) ? 'map' : 'list';
      node.style = parsed.flow ? 'flow' : 'block';
      readChildren(parsed.items, node);
    }
    weight += NODE_WEIGHT;
    if (aliased > MAX_WEIGHT)
      throw new RostraError('LIMIT_EXCEEDED', `${name} grows too large when its aliases are written out.`);
    anchor.weight = weight - before;
    return node;
  }

  function readProperties(parsed: ParsedNode, node: Node): void {
    // What stands on the line of a block map's first key belongs to that key.
    const firstKey = isMap(parsed) && !parsed.flow ? parsed.items[0]?.key : undefined;
    const limit = firstKey ? source.lineStart(firstKey.range[0]) : parsed.range[0];
    for (let start = source.skip(node.lead); start < limit; start = source.skip(node.lead)) {
      const property = source.match(/!<[^>]*>|[&!][^\s,[\]{}]*/, start);
      if (!property) return;
      node.lead = start + property[0].length;
      node[text[start] === '&' ? 'anchor' : 'tag'] = { start, end: node.lead };
    }
  }

  function readScalar(parsed: Scalar.Parsed, node: Node): void {
    const { value, type } = parsed;
    const rounded = typeof value === 'number' && !Number.isSafeInteger(value);
    if (rounded && /^([-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/.test(parsed.source))
      node.value = BigInt(parsed.source);
    else if (value === null || typeof value === 'number' || typeof value === 'boolean') node.value = value;
    else node.value = typeof value === 'string' ? value : parsed.source;

    if (type === 'BLOCK_LITERAL' || type === 'BLOCK_FOLDED') {
      node.style = 'text';
      const raw = text.slice(node.from, node.end);
      const keepsBlankLines = /^.\d?\+/.test(raw);
      node.end = keepsBlankLines ? node.end - 1 : source.lineEnd(node.from + raw.trimEnd().length);
    } else if (node.end > node.from) node.style = 'inline';
    else node.from = node.end = node.lead;
  }

  function readChildren(items: (ParsedNode | Pair<ParsedNode, ParsedNode | null>)[], node: Node): void {
    const map = new Map<string, Value>();
    const flow = node.style === 'flow';
    // A pair in a flow list, `[a: 1]`, is a map without braces.
    const bracketed = flow && '[{'.includes(text[node.from]!);
    let cursor = bracketed ? node.from + 1 : node.lead;
    items.forEach((item, index) => {
      const start = source.skip(cursor);
      const place = { parent: node, index, start };
      let child: Node;
      if ('key' in item) {
        if (node.kind === 'list') throw fail(start, 'The editor does not read !!omap or !!pairs.');
        if (!isScalar(item.key)) throw fail(start, 'A key must be text.');
        const key = item.key.source;
        if (map.has(key)) throw fail(start, `The key ${quote(key)} appears twice.`);
        const [keyStart, end] = item.key.range;
        const colon = source.skip(end);
        const hasColon = item.value !== null && text[colon] === ':';
        child = read(item.value, {
          ...place,
          path: [...node.path, key],
          head: hasColon ? colon + 1 : end,
          key: { start: keyStart, end, hasColon },
        });
        map.set(key, child.value);
        weight += key.length;
      } else child = read(item, { ...place, path: [...node.path, index], head: flow ? start : start + 1 });
      node.children.push(child);
      cursor = child.end;
      if (bracketed && text[source.skip(cursor)] === ',') {
        child.comma = source.skip(cursor);
        cursor = child.comma + 1;
      }
    });
    node.value = node.kind === 'map' ? map : node.children.map((child) => child.value);
    if (!bracketed) [node.from, node.end] = [node.children[0]!.start, node.children.at(-1)!.end];
  }

  const start = source.skip(document?.range[0] ?? 0);
  const head = source.match(/---\s/, start) ? start + 3 : start;
  return read(document?.contents ?? null, { parent: null, path: [], index: 0, start: head, head });
}

export function descendants(node: Node): Node[] {
  return [node, ...node.children.flatMap(descendants)];
}

export function inFlow(node: Node): boolean {
  return node.parent?.style === 'flow';
}

export function quoteAt(source: Source, offset: number): Quote {
  const character = source.text[offset];
  return character === "'" || character === '"' ? character : '';
}
