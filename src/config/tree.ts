import { LineCounter } from 'yaml';
import { RostraError, badInput } from '../model/errors.js';
import { composeYaml } from '../policy/yaml/compose.js';
import { MAX_BYTES, tooLarge } from './limits.js';
import { readNodes, type SyntaxNode } from './nodes.js';
import { listIndex, type Path } from './path.js';
import type { SourceText, Splice } from './source.js';

/** A parsed, immutable version of a file. An edit makes a new tree, so a refused edit changes nothing. */
export class SyntaxTree {
  readonly documents: readonly SyntaxNode[];
  readonly root: SyntaxNode;

  constructor(
    readonly source: SourceText,
    readonly name: string,
    readonly document: number | undefined,
  ) {
    if (Buffer.byteLength(source.render()) > MAX_BYTES) throw tooLarge(name);
    const { documents: parsed, errors } = composeYaml(source.text, name, new LineCounter());
    if (errors[0]) {
      const { pos, message } = errors[0];
      const cause = message.slice(0, 300).replace(/\.$/, '');
      throw badInput(`${name}:${source.lineNumber(pos[0])}: ${cause}.`);
    }
    this.documents = (parsed.length > 0 ? parsed : [undefined]).map((one) => readNodes(one, source, name));

    const count = this.documents.length;
    const root = document === undefined && count > 1 ? undefined : this.documents[document ?? 0];
    if (!root) {
      const choice =
        count === 1 ? 'one document, number 0' : `${count} documents, numbered 0 to ${count - 1}`;
      throw badInput(`${name} holds ${choice}. Choose with the document option.`);
    }
    this.root = root;
  }

  splice(...splices: Splice[]): SyntaxTree {
    return new SyntaxTree(this.source.splice(splices), this.name, this.document);
  }

  /** Returns the deepest node that exists on the way to `path`, and the keys that remain. */
  nearest(path: Path): { node: SyntaxNode; rest: Path } {
    let node = this.root;
    for (const [depth, key] of path.entries()) {
      const child =
        node.kind === 'list'
          ? node.children[listIndex(key, node.children.length) ?? -1]
          : node.children.find((entry) => entry.path.at(-1) === String(key));
      if (!child) return { node, rest: path.slice(depth) };
      node = child;
    }
    return { node, rest: [] };
  }

  /**
   * Returns the node at `path`. It is for the steps of an edit, whose paths exist unless an earlier step went
   * wrong.
   */
  node(path: Path): SyntaxNode {
    const { node, rest } = this.nearest(path);
    if (rest.length > 0) throw new RostraError('CONFLICT', 'A part of the file would be lost.');
    return node;
  }
}
