import { resolve } from 'node:path';
import { FILE_HEADERS_ONLY, formatPatch, structuredPatch } from 'diff';
import { RostraError, badInput } from '../model/errors.js';
import { decodeReversibly } from './encoding.js';
import { readBytes, replaceBytes } from './file.js';
import type { Path } from './path.js';
import { Selection, type EditorState } from './selection.js';
import { SourceText } from './source.js';
import { SyntaxTree } from './tree.js';

/** YAML text that is being edited. Whatever an edit does not touch stays the same, byte for byte. */
export interface Config {
  /**
   * Selects a path, which need not exist yet. Give dotted text, in which `'.'` is the root, or an array of
   * exact keys. Use the array for names that come from users.
   *
   * @throws `BAD_USER_INPUT` if the path is malformed.
   * @example
   * config.at('roles.editor.allow[0]');
   * config.at(['hosts', 'example.com', 'port']);
   */
  at(path: string | Path): Selection;
  /** Returns the whole text, with all edits so far. */
  render(): string;
  /** Returns a unified diff of the edits that have not been saved, or `''` if there are none. */
  diff(): string;
}

/** A YAML file that is being edited. Edits stay in memory until `save` is called. */
export interface ConfigFile extends Config {
  /**
   * Writes the file atomically, in its original encoding. It keeps the file's mode and follows symbolic
   * links.
   *
   * @returns False if the file had this content already, so that nothing was written.
   * @throws `CONFLICT` if the file has changed since it was read or last saved.
   * @throws `UNAVAILABLE` if the file system refuses the write.
   * @throws `LIMIT_EXCEEDED` if the encoded file would be larger than 8 MiB.
   */
  save(): Promise<boolean>;
}

/**
 * Starts editing YAML text in memory. Use `openConfig` for a file.
 *
 * @throws `BAD_USER_INPUT` if the text is not YAML that the editor reads, or if it has several documents and
 *   `document` does not choose one.
 * @throws `LIMIT_EXCEEDED` if the text is too large or too deeply nested.
 * @example
 * const config = parseConfig('level: 1 # the lowest\n');
 * config.at('level').set(2);
 * config.render(); // 'level: 2 # the lowest\n'
 */
export function parseConfig(
  text: string,
  options: {
    /** Chooses one document of a file that has several, counted from 0. */
    document?: number;
  } = {},
): Config {
  if (typeof text !== 'string') throw badInput('parseConfig takes YAML text.');
  return createConfig(createState(text, 'config', options.document));
}

/**
 * Opens a YAML file for editing. It may be in UTF-8, UTF-16 or Windows-1252.
 *
 * @throws `NOT_FOUND` if the file does not exist and `create` is not set.
 * @throws `BAD_USER_INPUT` if it is not a regular file, is not YAML that the editor reads, or has several
 *   documents and `document` does not choose one.
 * @throws `LIMIT_EXCEEDED` if it is too large or too deeply nested.
 * @throws `UNAVAILABLE` if the file system refuses the read.
 * @example
 * const config = await openConfig('rostra.yaml');
 * config.at('roles.editor.level').set(40);
 * await config.save();
 */
export async function openConfig(
  file: string,
  options: {
    /** Chooses one document of a file that has several, counted from 0. */
    document?: number;
    /** Treats a missing file as empty, so that `save` creates it. */
    create?: boolean;
  } = {},
): Promise<ConfigFile> {
  const path = resolve(file);
  let onDisk = await readBytes(path, file);
  if (!onDisk && !options.create) throw new RostraError('NOT_FOUND', `${file} does not exist.`);
  const { text, encode } = decodeReversibly(onDisk ?? Buffer.alloc(0));
  const state = createState(text, file, options.document, encode);

  async function write(): Promise<boolean> {
    const tree = state.current;
    const bytes = encode(tree.source.render());
    if (onDisk?.equals(bytes)) return false;
    await replaceBytes(path, file, onDisk, bytes);
    [onDisk, state.saved] = [bytes, tree];
    return true;
  }

  // Saves run one at a time. Otherwise the second would mistake the first for someone else's change.
  let last = Promise.resolve(false);
  return { ...createConfig(state), save: () => (last = last.then(write, write)) };
}

function createState(
  text: string,
  name: string,
  document?: number,
  assertEncodable?: EditorState['assertEncodable'],
): EditorState {
  const tree = new SyntaxTree(SourceText.from(text), name, document);
  return { current: tree, saved: tree, assertEncodable };
}

function createConfig(state: EditorState): Config {
  return {
    at: (path) => new Selection(state, []).at(path),
    render: () => state.current.source.render(),
    diff() {
      const { name } = state.current;
      const [before, after] = [state.saved.source.render(), state.current.source.render()];
      if (before === after) return '';
      const patch = structuredPatch(name, name, before, after, undefined, undefined, { context: 3 });
      return formatPatch(patch, FILE_HEADERS_ONLY);
    },
  };
}
