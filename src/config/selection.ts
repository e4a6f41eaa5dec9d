import { resolveLookups, type Environment } from '../model/env-lookup.js';
import { badInput } from '../model/errors.js';
import { setComment, type CommentOptions } from './comments.js';
import {
  appendValue,
  moveOrCopy,
  removeValue,
  renameKey,
  reorder,
  setValue,
  type Position,
} from './edits.js';
import { inspectNode, type NodeInfo } from './inspect.js';
import { notFoundError } from './locate.js';
import { joinPath, type Path } from './path.js';
import type { SyntaxTree } from './tree.js';
import { fromPlain, toPlain, valueAt, type ConfigValue } from './values.js';

/** The state that all selections of one config share. Each edit replaces `current`. */
export interface EditorState {
  current: SyntaxTree;
  saved: SyntaxTree;
  /** Throws if the file's encoding cannot represent the text. */
  assertEncodable?: (text: string) => unknown;
}

/**
 * A path in a YAML file, with the methods that read and edit it. The path need not exist yet. An edit returns
 * a selection, so calls can be chained.
 *
 * An edit either takes full effect, or throws a `RostraError` and changes nothing. Besides the errors that
 * each method lists, any edit can throw these:
 * - `CONFLICT` if it would reach through or change an alias or a merge key, or if the layout there cannot be
 *   edited safely.
 * - `LIMIT_EXCEEDED` if the result is too large or too deeply nested.
 * - `BAD_USER_INPUT` if the file is in Windows-1252, and that cannot represent the new text.
 *
 * @example
 * const editor = config.at('roles.editor');
 * editor.at('level').set(40).comment('Below owner', { inline: true });
 * editor.at('allow').append('posts:delete');
 */
export class Selection {
  readonly #state: EditorState;
  readonly #path: Path;

  /** @internal */
  constructor(state: EditorState, path: Path) {
    this.#state = state;
    this.#path = path;
  }

  /**
   * Selects a path below this one. Dotted text that starts with a dot is relative to the root instead.
   *
   * @throws `BAD_USER_INPUT` if the path is malformed.
   */
  at(path: string | Path): Selection {
    return new Selection(this.#state, joinPath(this.#path, path));
  }

  /** Says whether there is a value at this path, even a null one. It follows aliases and merge keys. */
  exists(): boolean {
    return valueAt(this.#state.current.root.value, this.#path) !== undefined;
  }

  /**
   * Returns a copy of the value, or undefined if there is none. It follows aliases and merge keys.
   *
   * @throws `BAD_USER_INPUT` if `env` is given, and a look-up is malformed, or has no default and names
   *   an unset variable.
   * @example
   * config.at('tenancy').get(); // '${TENANCY:-strict}'
   * config.at('tenancy').get({ env: {} }); // 'strict'
   */
  get({
    env,
  }: {
    /** The variables that fill in `${NAME:-default}` look-ups. Without it, look-ups stay as written. */
    env?: Environment;
  } = {}): ConfigValue | undefined {
    const value = valueAt(this.#state.current.root.value, this.#path);
    return value === undefined ? value : toPlain(value, (text) => (env ? resolveLookups(text, env) : text));
  }

  /**
   * Works like `get`, but a missing value is an error.
   *
   * @throws `NOT_FOUND` if there is no value. The message suggests a similar key, if there is one.
   */
  require(
    options: {
      /** The variables that fill in `${NAME:-default}` look-ups. Without it, look-ups stay as written. */
      env?: Environment;
    } = {},
  ): ConfigValue {
    const value = this.get(options);
    if (value === undefined) throw notFoundError(this.#state.current, this.#path);
    return value;
  }

  /**
   * Writes a value, and adds any missing maps and lists on the way to it. When it replaces a map or a list,
   * the entries that stay keep their text and comments. The value keeps its type, so `'40'` stays a string.
   *
   * @throws `BAD_USER_INPUT` if the value is not plain data, or if the path leads through a scalar or skips a
   *   list index.
   * @throws `LIMIT_EXCEEDED` if it changes too many entries of one collection at once to keep their comments.
   * @example
   * config.at('roles.author').set({ level: 20, allow: ['posts'] });
   */
  set(value: ConfigValue): Selection {
    return this.#commit(setValue(this.#state.current, this.#path, fromPlain(value)));
  }

  /** Works like `set`, but does nothing if there is a value already, even a null one. */
  setIfAbsent(value: ConfigValue): Selection {
    return this.exists() ? this : this.set(value);
  }

  /**
   * Adds an item to the end of a list, and keeps the list selected. A missing or null value becomes a new
   * list.
   *
   * @throws `BAD_USER_INPUT` if the existing value is not a list, or for the same reasons as `set`.
   */
  append(value: ConfigValue): Selection {
    return this.#commit(appendValue(this.#state.current, this.#path, fromPlain(value)));
  }

  /**
   * Removes the entry with its comments, and selects its parent. Removing the last entry leaves `{}` or `[]`.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `BAD_USER_INPUT` for the root.
   */
  remove(): Selection {
    return this.#commit(removeValue(this.#state.current, this.#path), this.#path.slice(0, -1));
  }

  /**
   * Changes the entry's key, and selects the entry under its new key. Other mentions of the name do not
   * change.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `CONFLICT` if a sibling has that key.
   * @throws `BAD_USER_INPUT` for the root or a list item.
   */
  rename(name: string): Selection {
    if (typeof name !== 'string') throw badInput('A name is text.');
    return this.#commit(renameKey(this.#state.current, this.#path, name), this.#path.with(-1, name));
  }

  /**
   * Moves the entry and its comments among its siblings, and selects it in its new position.
   *
   * @throws `NOT_FOUND` if the entry, or the sibling that `position` names, does not exist.
   * @throws `BAD_USER_INPUT` for the root, or for an invalid position.
   * @example
   * config.at('roles.editor').move('up').move({ before: 'viewer' });
   */
  move(position: Position): Selection {
    return this.#commit(...reorder(this.#state.current, this.#path, position));
  }

  /**
   * Moves the entry and its comments to another path, and selects it there. The path starts at the root, and
   * refers to the file as it is before the move. In a list, the entry is inserted before the item at that
   * index.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `CONFLICT` if the target is the root or a key that exists.
   * @throws `BAD_USER_INPUT` if this is the root, or if the target is inside this entry or cannot be written.
   * @example
   * config.at('roles.reviewer').moveTo('types.project.seedRoles.reviewer');
   */
  moveTo(path: string | Path): Selection {
    return this.#commit(...moveOrCopy(this.#state.current, this.#path, joinPath([], path), false));
  }

  /**
   * Copies the entry and its comments to another path, and selects the copy. The path is read as in `moveTo`.
   * The copy has no anchors.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `CONFLICT` if the target is the root or a key that exists.
   * @throws `BAD_USER_INPUT` if this is the root, or if the target cannot be written.
   */
  copyTo(path: string | Path): Selection {
    return this.#commit(...moveOrCopy(this.#state.current, this.#path, joinPath([], path), true));
  }

  /**
   * Sets or replaces the entry's comment, or removes it if `text` is null. Give the text without `#`.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `BAD_USER_INPUT` for the root, for text with control characters, or for an inline comment that
   *   has several lines or whose entry shares its line with its first child.
   * @example
   * config.at('roles').comment('Highest level first.', { title: 'Roles' });
   */
  comment(text: string | null, options: CommentOptions = {}): Selection {
    return this.#commit(setComment(this.#state.current, this.#path, text, options));
  }

  /**
   * Describes the entry: its kind, lines, text, comments and neighbours.
   *
   * @throws `NOT_FOUND` if there is no such entry.
   * @throws `CONFLICT` if it is reached through an alias or a merge key, and so has no text of its own.
   */
  inspect(): NodeInfo {
    return inspectNode(this.#state.current, this.#state.saved, this.#path);
  }

  #commit(tree: SyntaxTree, path: Path = this.#path): Selection {
    this.#state.assertEncodable?.(tree.source.render());
    this.#state.current = tree;
    return new Selection(this.#state, path);
  }
}
