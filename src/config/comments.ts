import { RostraError, badInput } from '../model/errors.js';
import { withFirstEntryUnfolded } from './block.js';
import { spreadOverLines } from './flow.js';
import { leadingComment, ownsLines, startColumn, trailingComment } from './layout.js';
import { requireEntry } from './locate.js';
import { inFlow } from './nodes.js';
import { showPath, type Path } from './path.js';
import type { RenderStyle } from './render.js';
import { indentLines } from './source.js';
import type { SyntaxTree } from './tree.js';
import { applyVerified } from './verify.js';

/** The options of `Selection.comment`. */
export interface CommentOptions {
  /**
   * A heading, written between two lines of dashes above the comment's text. It cannot be combined with
   * `inline`.
   */
  title?: string;
  /**
   * Edits the comment at the end of the entry's line, instead of the one above it. The text must be one line.
   */
  inline?: boolean;
}

const DIVIDER = '-'.repeat(60);

export function setComment(
  tree: SyntaxTree,
  path: Path,
  text: string | null,
  options: CommentOptions,
): SyntaxTree {
  const node = requireEntry(tree, path);
  const lines = formatCommentLines(text, options.title);
  if (options.inline) {
    if (lines.length > 1) throw badInput('An inline comment is one line, with no title.');
    if (lines.length > 0 && !inFlow(node) && !trailingComment(node)) {
      const message = `${showPath(path)} shares its line with its first entry. Put the comment on that, or above.`;
      throw badInput(message);
    }
  }
  const present = options.inline ? trailingComment(node)?.text : leadingComment(node).lines[0];
  if (lines.length === 0 && !present) return tree;

  const write = (style: RenderStyle) => {
    const outer = node.parent!.path;
    const put = (current: SyntaxTree) =>
      (options.inline ? writeTrailingComment : writeLeadingComment)(current, node.path, lines);
    if (inFlow(node))
      return put(ownsLines(node) || lines.length === 0 ? tree : spreadOverLines(tree, outer, style));
    return node.index === 0 && !options.inline ? withFirstEntryUnfolded(tree, outer, put) : put(tree);
  };
  return applyVerified(tree, { nodes: [node], intended: tree.root.value, write });
}

function formatCommentLines(text: string | null, title: string | undefined): string[] {
  if (text !== null && typeof text !== 'string') throw badInput('A comment is text, or null to drop it.');
  // The text is split at everything that any YAML reader treats as a line break, so that it cannot escape
  // from the comment.
  const split = (part: string) => part.trimEnd().split(/\r\n|[\r\n\x85\u2028\u2029]/);
  const lines = [...(title ? [DIVIDER, ...split(title), DIVIDER] : []), ...(text ? split(text) : [])];
  if (lines.some((line) => /[\p{Cc}\p{Cs}]/u.test(line.replaceAll('\t', ''))))
    throw badInput('A comment cannot hold control characters.');
  return lines.map((line) => `# ${line}`.trimEnd());
}

function writeLeadingComment(tree: SyntaxTree, path: Path, lines: string[]): SyntaxTree {
  const node = tree.node(path);
  return tree.splice({ ...leadingComment(node), text: indentLines(startColumn(node), lines) });
}

function writeTrailingComment(tree: SyntaxTree, path: Path, [line]: string[]): SyntaxTree {
  const comment = trailingComment(tree.node(path));
  if (!comment) throw new RostraError('CONFLICT', 'The entry has no line of its own.');
  const space = /^\s+/.exec(comment.text)?.[0] ?? ' ';
  return tree.splice({ ...comment, text: line === undefined ? '' : space + line });
}
