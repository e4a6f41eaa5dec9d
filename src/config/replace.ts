import { entryEnd, entrySpan, startColumn, trailingComment } from './layout.js';
import { inFlow, quoteAt, type SyntaxNode } from './nodes.js';
import {
  needsBlockStyle,
  renderBlock,
  renderBlockScalar,
  renderFlow,
  renderTail,
  type RenderStyle,
} from './render.js';
import { deletion, indentLines, insertion, reindent, type Splice } from './source.js';
import type { SyntaxTree } from './tree.js';
import { isScalar, type Value } from './values.js';

/** Replaces a node's value. Its key, anchor and comments stay. */
export function replaceValue(
  tree: SyntaxTree,
  node: SyntaxNode,
  value: Value,
  style: RenderStyle,
): SyntaxTree {
  const { source, parent } = node;
  const quote = node.style === 'inline' ? quoteAt(source, node.valueStart) : '';
  if (inFlow(node)) return tree.splice(...writeInline(node, renderFlow(value, style, quote)));
  if (node.style === 'flow' && node.kind === 'map' && node.children.length > 0 && value instanceof Map)
    return tree.splice(...writeInline(node, renderFlow(value, style)));
  if (!parent) {
    const lines = !isScalar(value) && needsBlockStyle(value);
    return replaceRoot(tree, lines ? renderBlock(value, style) : renderFlow(value, style, quote));
  }
  if (node.style === 'blockScalar') {
    const indent = source.match(/\n+( *)/, source.lineEnd(node.valueStart))![1]!.length - startColumn(node);
    const text = indent > 0 ? renderBlockScalar(value, indent, style, source.text[node.valueStart]) : null;
    if (text !== null) return replaceTail(tree, node, ` ${text}`);
  }
  const tail = renderTail(value, parent.kind, style, quote);
  if (parent.kind !== 'list' || !needsBlockStyle(value)) return replaceTail(tree, node, tail);
  // After an anchor or a comment, an item's first entry cannot share the line of its dash.
  const needsOwnLine =
    node.propertiesEnd > node.indicatorEnd ||
    trailingComment(node)?.text ||
    !source.sameLine(node.indicatorEnd, node.valueStart);
  return replaceTail(
    tree,
    node,
    needsOwnLine ? `\n ${tail}` : reindent(tail, Math.max(node.valueStart - node.indicatorEnd - 1, 0)),
  );
}

/**
 * Removes a tag such as `!!str` or a lone `!`, which would force the old type on the new value. An
 * application's own tag stays.
 */
function dropTypeTag({ tag, source, start }: SyntaxNode): Splice[] {
  if (!tag || !source.match(/![!\s]/, tag.start)) return [];
  if (tag.start === start) return [deletion(start, tag.end + source.match(/ */, tag.end)![0].length)];
  return [deletion(source.startsLine(tag.start) ? tag.start : source.spaceBefore(tag.start), tag.end)];
}

function writeInline(node: SyntaxNode, text: string): Splice[] {
  if (node.style !== 'empty') return [...dropTypeTag(node), { start: node.valueStart, end: node.end, text }];
  return [
    ...dropTypeTag(node),
    insertion(node.propertiesEnd, `${node.key?.hasColon === false ? ':' : ''} ${text}`),
  ];
}

/** Replaces everything after a block entry's `key:` or `-`. A comment on that line stays on it. */
export function replaceTail(tree: SyntaxTree, node: SyntaxNode, tail: string): SyntaxTree {
  const { source, propertiesEnd, valueStart, end } = node;
  const [first = '', ...rest] = reindent(tail, startColumn(node)).split('\n');
  const body = rest.map((line) => `${line}\n`).join('');
  const nextLine = (offset: number) => source.lineEnd(offset) + 1;
  const splices = dropTypeTag(node);

  if (node.style === 'empty') {
    const colon = node.key?.hasColon === false ? `\n${' '.repeat(startColumn(node))}:` : '';
    splices.push(insertion(propertiesEnd, colon + first), insertion(nextLine(propertiesEnd), body));
  } else if (node.style === 'block' && !source.sameLine(propertiesEnd, valueStart)) {
    const lines = { start: entrySpan(node.children[0]!).start, end: entryEnd(node.children.at(-1)!) };
    splices.push(insertion(propertiesEnd, first), { ...lines, text: body });
  } else {
    const valueEnd = node.style === 'blockScalar' ? trailingComment(node)!.start : end;
    const start = first === '' ? source.spaceBefore(valueStart) : valueStart;
    const alone = first === '' && source.startsLine(valueStart) && source.text[valueEnd] === '\n';
    splices.push(
      { start, end: alone ? valueEnd + 1 : valueEnd, text: first.trimStart() },
      { start: nextLine(valueEnd), end: nextLine(end), text: body },
    );
  }
  return tree.splice(...splices);
}

export function replaceRoot(tree: SyntaxTree, text: string): SyntaxTree {
  const { source, root } = tree;
  if (root.style === 'empty')
    return tree.splice(
      insertion(source.lineStart(source.skipTrivia(root.propertiesEnd)), indentLines(0, [text])),
    );
  if (root.style === 'block') {
    const [first, last] = [root.children[0]!, root.children.at(-1)!];
    const lines = { start: source.lineStart(first.start), end: entryEnd(last) };
    return tree.splice({ ...lines, text: indentLines(startColumn(first), [text]) });
  }
  const lines = source.startsLine(root.valueStart)
    ? reindent(text, source.column(root.valueStart))
    : `\n${text}`;
  return tree.splice({ start: root.valueStart, end: root.end, text: lines });
}
