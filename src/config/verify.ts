import { RostraError, listSome } from '../model/errors.js';
import { descendants, type Node } from './nodes.js';
import { isWithin, showPath } from './path.js';
import { styleOf, type Style } from './render.js';
import type { Tree } from './tree.js';
import { sameValue, type Value } from './values.js';

export interface Edit {
  /** The nodes that the edit is about, for a refusal's message. */
  nodes: readonly Node[];
  /** The document's value afterwards, worked out without looking at any text. */
  intended: Value;
  write: (style: Style) => Tree;
}

/** Makes an edit, and keeps it only if the new text reads as exactly what was meant. */
export function verified(tree: Tree, { nodes, intended, write }: Edit): Tree {
  const expected = tree.documents.map((root) => (root === tree.root ? intended : root.value));
  let cause: RostraError | undefined;
  for (const cautious of [false, true]) {
    try {
      const edited = write(styleOf(tree.root, cautious));
      const values = edited.documents.map(({ value }) => value);
      if (sameValue(values, expected)) return edited;
    } catch (error) {
      if (!(error instanceof RostraError) || error.code === 'LIMIT_EXCEEDED') throw error;
      cause = error;
    }
  }
  const message = `Cannot make this edit at ${showPath(nodes[0]!.path)}: ${reason(tree, nodes)}`;
  throw new RostraError('CONFLICT', message, { cause });
}

function reason(tree: Tree, nodes: readonly Node[]): string {
  const related = (other: Node) =>
    nodes.some(({ path }) => isWithin(path, other.path) || isWithin(other.path, path));
  const shared = descendants(tree.root).find(
    (node) => node.aliases.length > 0 && (related(node) || node.aliases.some(related)),
  );
  if (!shared?.anchor) return 'the layout there would not read as intended afterwards. Edit it by hand.';
  const anchor = tree.source.text.slice(shared.anchor.start, shared.anchor.end);
  const users = listSome(shared.aliases.map(({ path }) => showPath(path)));
  return `it would change or break ${users}, which the anchor ${anchor} ties to ${showPath(shared.path)}. Replace the alias with a value first, or edit it by hand.`;
}
