import { RostraError, listSome } from '../model/errors.js';
import { descendants, type SyntaxNode } from './nodes.js';
import { isWithin, showPath } from './path.js';
import { detectStyle, type RenderStyle } from './render.js';
import type { SyntaxTree } from './tree.js';
import { sameValue, type Value } from './values.js';

export interface Edit {
  /** The nodes that the edit is about. The error message names them if the edit is refused. */
  nodes: readonly SyntaxNode[];
  /**
   * The value that the document should have afterwards. It is computed from values alone, without any text.
   */
  intended: Value;
  write: (style: RenderStyle) => SyntaxTree;
}

/**
 * Makes an edit, and keeps it only if the new text parses to exactly the intended value. If the first attempt
 * fails, it tries again with all text quoted, and then throws `CONFLICT`.
 */
export function applyVerified(tree: SyntaxTree, { nodes, intended, write }: Edit): SyntaxTree {
  const expected = tree.documents.map((root) => (root === tree.root ? intended : root.value));
  let cause: RostraError | undefined;
  for (const quoteAll of [false, true]) {
    try {
      const edited = write(detectStyle(tree.root, quoteAll));
      const values = edited.documents.map(({ value }) => value);
      if (sameValue(values, expected)) return edited;
    } catch (error) {
      if (!(error instanceof RostraError) || error.code === 'LIMIT_EXCEEDED') throw error;
      cause = error;
    }
  }
  const message = `Cannot make this edit at ${showPath(nodes[0]!.path)}: ${explainRefusal(tree, nodes)}`;
  throw new RostraError('CONFLICT', message, { cause });
}

function explainRefusal(tree: SyntaxTree, nodes: readonly SyntaxNode[]): string {
  const related = (other: SyntaxNode) =>
    nodes.some(({ path }) => isWithin(path, other.path) || isWithin(other.path, path));
  const shared = descendants(tree.root).find(
    (node) => node.aliases.length > 0 && (related(node) || node.aliases.some(related)),
  );
  if (!shared?.anchor) return 'the layout there would not read as intended afterwards. Edit it by hand.';
  const anchor = tree.source.text.slice(shared.anchor.start, shared.anchor.end);
  const users = listSome(shared.aliases.map(({ path }) => showPath(path)));
  return `it would change or break ${users}, which the anchor ${anchor} ties to ${showPath(shared.path)}. Replace the alias with a value first, or edit it by hand.`;
}
