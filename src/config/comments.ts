import { RostraError } from '../model/errors.js';
import { unfolded } from './block.js';
import { spread } from './flow.js';
import { columnOf, commentAbove, commentBeside, ownsLines } from './layout.js';
import { existingEntry } from './locate.js';
import { inFlow } from './nodes.js';
import { showPath, type Path } from './path.js';
import type { Style } from './render.js';
import { linesAt } from './source.js';
import type { Tree } from './tree.js';
import { verified } from './verify.js';

export interface CommentOptions {
  /** Makes it a block, with this title between two rules. */
  title?: string;
  /** The comment at the end of the entry's line, instead of the one above it. */
  inline?: boolean;
}

const RULE = '-'.repeat(60);

export function setComment(tree: Tree, path: Path, text: string | null, options: CommentOptions): Tree {
  const node = existingEntry(tree, path);
  const lines = commentLines(text, options.title);
  if (options.inline) {
    if (lines.length > 1)
      throw new RostraError('BAD_USER_INPUT', 'An inline comment is one line, with no title.');
    if (lines.length > 0 && !inFlow(node) && !commentBeside(node)) {
      const message = `${showPath(path)} shares its line with its first entry. Put the comment on that, or above.`;
      throw new RostraError('BAD_USER_INPUT', message);
    }
  }
  const present = options.inline ? commentBeside(node)?.text : commentAbove(node).lines[0];
  if (lines.length === 0 && !present) return tree;

  const write = (style: Style) => {
    const outer = node.parent!.path;
    const put = (current: Tree) => (options.inline ? putBeside : putAbove)(current, node.path, lines);
    if (inFlow(node)) return put(ownsLines(node) || lines.length === 0 ? tree : spread(tree, outer, style));
    return node.index === 0 && !options.inline ? unfolded(tree, outer, put) : put(tree);
  };
  return verified(tree, { nodes: [node], intended: tree.root.value, write });
}

function commentLines(text: string | null, title: string | undefined): string[] {
  if (text !== null && typeof text !== 'string')
    throw new RostraError('BAD_USER_INPUT', 'A comment is text, or null to drop it.');
  // Whatever any YAML reader takes for a line break starts a new comment line, so none can end the comment.
  const split = (part: string) => part.trimEnd().split(/\r\n|[\r\n\x85\u2028\u2029]/);
  const lines = [...(title ? [RULE, ...split(title), RULE] : []), ...(text ? split(text) : [])];
  if (lines.some((line) => /[\p{Cc}\p{Cs}]/u.test(line.replaceAll('\t', ''))))
    throw new RostraError('BAD_USER_INPUT', 'A comment cannot hold control characters.');
  return lines.map((line) => `# ${line}`.trimEnd());
}

function putAbove(tree: Tree, path: Path, lines: string[]): Tree {
  const node = tree.node(path);
  return tree.splice({ ...commentAbove(node), text: linesAt(columnOf(node), lines) });
}

function putBeside(tree: Tree, path: Path, [line]: string[]): Tree {
  const place = commentBeside(tree.node(path));
  if (!place) throw new RostraError('CONFLICT', 'The entry has no line of its own.');
  const space = /^\s+/.exec(place.text)?.[0] ?? ' ';
  return tree.splice({ ...place, text: line === undefined ? '' : space + line });
}
