import { resolveLookups, type Environment } from '../model/env-lookup.js';
import { RostraError } from '../model/errors.js';
import { setComment, type CommentOptions } from './comments.js';
import { appendValue, removeValue, renameKey, reorder, setValue, transfer, type Position } from './edits.js';
import { inspectNode, type NodeInfo } from './inspect.js';
import { notFound } from './locate.js';
import { joinPath, type Path } from './path.js';
import type { Tree } from './tree.js';
import { fromPlain, toPlain, valueAt, type ConfigValue } from './values.js';

export interface Draft {
  current: Tree;
  saved: Tree;
  /** Throws for text that the file cannot hold. */
  check?: (text: string) => unknown;
}

/** A place in a file, which need not exist yet. Each edit takes effect whole, or throws and changes nothing. */
export class Selection {
  readonly #draft: Draft;
  readonly #path: Path;

  /** @internal */
  constructor(draft: Draft, path: Path) {
    this.#draft = draft;
    this.#path = path;
  }

  /** A place below this one, or below the root if the path starts with a dot. */
  at(path: string | Path): Selection {
    return new Selection(this.#draft, joinPath(this.#path, path));
  }

  exists(): boolean {
    return valueAt(this.#draft.current.root.value, this.#path) !== undefined;
  }

  /** The value, or undefined. Look-ups stay as they are written, unless `env` is given. */
  get({ env }: { env?: Environment } = {}): ConfigValue | undefined {
    const value = valueAt(this.#draft.current.root.value, this.#path);
    return value === undefined ? value : toPlain(value, (text) => (env ? resolveLookups(text, env) : text));
  }

  /** Like `get`, but throws `NOT_FOUND` with the nearest key. */
  require(options: { env?: Environment } = {}): ConfigValue {
    const value = this.get(options);
    if (value === undefined) throw notFound(this.#draft.current, this.#path);
    return value;
  }

  set(value: ConfigValue): Selection {
    return this.#keep(setValue(this.#draft.current, this.#path, fromPlain(value)));
  }

  setIfAbsent(value: ConfigValue): Selection {
    return this.exists() ? this : this.set(value);
  }

  /** Adds an item to the end of a list, which is made if it is missing. */
  append(value: ConfigValue): Selection {
    return this.#keep(appendValue(this.#draft.current, this.#path, fromPlain(value)));
  }

  /** Removes the entry with its comments, and selects its parent. */
  remove(): Selection {
    return this.#keep(removeValue(this.#draft.current, this.#path), this.#path.slice(0, -1));
  }

  rename(name: string): Selection {
    if (typeof name !== 'string') throw new RostraError('BAD_USER_INPUT', 'A name is text.');
    return this.#keep(renameKey(this.#draft.current, this.#path, name), this.#path.with(-1, name));
  }

  /** Moves the entry among its siblings. */
  move(position: Position): Selection {
    return this.#keep(...reorder(this.#draft.current, this.#path, position));
  }

  /** Cuts the entry to a path from the root, and selects it there. */
  moveTo(path: string | Path): Selection {
    return this.#keep(...transfer(this.#draft.current, this.#path, joinPath([], path), false));
  }

  /** Copies the entry to a path from the root, and selects the copy. */
  copyTo(path: string | Path): Selection {
    return this.#keep(...transfer(this.#draft.current, this.#path, joinPath([], path), true));
  }

  /** Sets or rewrites the entry's comment. Null drops it. */
  comment(text: string | null, options: CommentOptions = {}): Selection {
    return this.#keep(setComment(this.#draft.current, this.#path, text, options));
  }

  inspect(): NodeInfo {
    return inspectNode(this.#draft.current, this.#draft.saved, this.#path);
  }

  #keep(tree: Tree, path: Path = this.#path): Selection {
    this.#draft.check?.(tree.source.render());
    this.#draft.current = tree;
    return new Selection(this.#draft, path);
  }
}
