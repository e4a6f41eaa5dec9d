import { resolve } from 'node:path';
import { formatPatch, structuredPatch, FILE_HEADERS_ONLY } from 'diff';
import { RostraError } from '../model/errors.js';
import { decodeReversibly } from './encoding.js';
import { readBytes, replaceBytes } from './file.js';
import type { Path } from './path.js';
import { Selection, type Draft } from './selection.js';
import { Source } from './source.js';
import { Tree } from './tree.js';

/** YAML text that is being edited. */
export interface Config {
  /** Selects a place by dotted path, or by an array of exact keys. The root is `'.'`. */
  at(path: string | Path): Selection;
  /** The text with all edits so far. */
  render(): string;
  /** A unified diff of the edits that are not saved, or `''`. */
  diff(): string;
}

export interface ConfigFile extends Config {
  /** Writes the file atomically, and says whether there was anything to write. */
  save(): Promise<boolean>;
}

/** `document` chooses one document of several, counted from 0. */
export function parseConfig(text: string, options: { document?: number } = {}): Config {
  if (typeof text !== 'string') throw new RostraError('BAD_USER_INPUT', 'parseConfig takes YAML text.');
  return configOf(draftOf(text, 'config', options.document));
}

/** With `create`, a file that does not exist reads as empty, and `save` makes it. */
export async function openConfig(
  file: string,
  options: { document?: number; create?: boolean } = {},
): Promise<ConfigFile> {
  const path = resolve(file);
  let onDisk = await readBytes(path, file);
  if (!onDisk && !options.create) throw new RostraError('NOT_FOUND', `${file} does not exist.`);
  const { text, encode } = decodeReversibly(onDisk ?? Buffer.alloc(0));
  const draft = draftOf(text, file, options.document, encode);

  async function write(): Promise<boolean> {
    const tree = draft.current;
    const bytes = encode(tree.source.render());
    if (onDisk?.equals(bytes)) return false;
    await replaceBytes(path, file, onDisk, bytes);
    [onDisk, draft.saved] = [bytes, tree];
    return true;
  }

  // Saves take turns, or the second would take the first for someone else's change.
  let last = Promise.resolve(false);
  return { ...configOf(draft), save: () => (last = last.then(write, write)) };
}

function draftOf(text: string, name: string, document?: number, check?: Draft['check']): Draft {
  const tree = new Tree(Source.of(text), name, document);
  return { current: tree, saved: tree, check };
}

function configOf(draft: Draft): Config {
  return {
    at: (path) => new Selection(draft, []).at(path),
    render: () => draft.current.source.render(),
    diff() {
      const { name } = draft.current;
      const [before, after] = [draft.saved.source.render(), draft.current.source.render()];
      if (before === after) return '';
      const patch = structuredPatch(name, name, before, after, undefined, undefined, { context: 3 });
      return formatPatch(patch, FILE_HEADERS_ONLY);
    },
  };
}
