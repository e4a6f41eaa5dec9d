import { columnOf, commentBeside, spanEnd, spanOf } from './layout.js';
import { inFlow, quoteAt, type Node } from './nodes.js';
import { renderBlock, renderFlow, renderTail, renderText, takesLines, type Style } from './render.js';
import { deletion, insertion, linesAt, shift, type Splice } from './source.js';
import type { Tree } from './tree.js';
import { isScalar, type Value } from './values.js';

/** Writes another value in a node's place. Its key, anchor and comments stay. */
export function replaceValue(tree: Tree, node: Node, value: Value, style: Style): Tree {
  const { source, parent } = node;
  const quote = node.style === 'inline' ? quoteAt(source, node.from) : '';
  if (inFlow(node)) return tree.splice(...writeInline(node, renderFlow(value, style, quote)));
  if (node.style === 'flow' && node.kind === 'map' && node.children.length > 0 && value instanceof Map)
    return tree.splice(...writeInline(node, renderFlow(value, style)));
  if (!parent) {
    const lines = !isScalar(value) && takesLines(value);
    return replaceRoot(tree, lines ? renderBlock(value, style) : renderFlow(value, style, quote));
  }
  if (node.style === 'text') {
    const indent = source.match(/\n+( *)/, source.lineEnd(node.from))![1]!.length - columnOf(node);
    const text = indent > 0 ? renderText(value, indent, style, source.text[node.from]) : null;
    if (text !== null) return replaceTail(tree, node, ` ${text}`);
  }
  const tail = renderTail(value, parent.kind, style, quote);
  if (parent.kind !== 'list' || !takesLines(value)) return replaceTail(tree, node, tail);
  // After an anchor or a comment, an item's first entry cannot share the line of its dash.
  const crowded =
    node.lead > node.head || commentBeside(node)?.text || !source.sameLine(node.head, node.from);
  return replaceTail(
    tree,
    node,
    crowded ? `\n ${tail}` : shift(tail, Math.max(node.from - node.head - 1, 0)),
  );
}

/** A tag such as `!!str`, or a lone `!`, fixes the type of the old value. An application's own tag stays. */
function dropTypeTag({ tag, source, start }: Node): Splice[] {
  if (!tag || !source.match(/![!\s]/, tag.start)) return [];
  if (tag.start === start) return [deletion(start, tag.end + source.match(/ */, tag.end)![0].length)];
  return [deletion(source.startsLine(tag.start) ? tag.start : source.spaceBefore(tag.start), tag.end)];
}

function writeInline(node: Node, text: string): Splice[] {
  if (node.style !== 'empty') return [...dropTypeTag(node), { start: node.from, end: node.end, text }];
  return [...dropTypeTag(node), insertion(node.lead, `${node.key?.hasColon === false ? ':' : ''} ${text}`)];
}

/** Replaces what follows a block entry's `key:` or `-`. The comment on that line stays on it. */
export function replaceTail(tree: Tree, node: Node, tail: string): Tree {
  const { source, lead, from, end } = node;
  const [first = '', ...rest] = shift(tail, columnOf(node)).split('\n');
  const body = rest.map((line) => `${line}\n`).join('');
  const nextLine = (offset: number) => source.lineEnd(offset) + 1;
  const splices = dropTypeTag(node);

  if (node.style === 'empty') {
    const colon = node.key?.hasColon === false ? `\n${' '.repeat(columnOf(node))}:` : '';
    splices.push(insertion(lead, colon + first), insertion(nextLine(lead), body));
  } else if (node.style === 'block' && !source.sameLine(lead, from)) {
    const lines = { start: spanOf(node.children[0]!).start, end: spanEnd(node.children.at(-1)!) };
    splices.push(insertion(lead, first), { ...lines, text: body });
  } else {
    const valueEnd = node.style === 'text' ? commentBeside(node)!.start : end;
    const start = first === '' ? source.spaceBefore(from) : from;
    const alone = first === '' && source.startsLine(from) && source.text[valueEnd] === '\n';
    splices.push(
      { start, end: alone ? valueEnd + 1 : valueEnd, text: first.trimStart() },
      { start: nextLine(valueEnd), end: nextLine(end), text: body },
    );
  }
  return tree.splice(...splices);
}

export function replaceRoot(tree: Tree, text: string): Tree {
  const { source, root } = tree;
  if (root.style === 'empty')
    return tree.splice(insertion(source.lineStart(source.skip(root.lead)), linesAt(0, [text])));
  if (root.style === 'block') {
    const [first, last] = [root.children[0]!, root.children.at(-1)!];
    const lines = { start: source.lineStart(first.start), end: spanEnd(last) };
    return tree.splice({ ...lines, text: linesAt(columnOf(first), [text]) });
  }
  const lines = source.startsLine(root.from) ? shift(text, source.column(root.from)) : `\n${text}`;
  return tree.splice({ start: root.from, end: root.end, text: lines });
}
