import { badInput, quote } from '../model/errors.js';

export type Key = string | number;
export type Path = readonly Key[];

const PATH_SEGMENT =
  /\[(-?\d+)\]|(?:^|\.)(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|((?:[^.[\\"']|\\.)(?:[^.[\\]|\\.)*))/suy;

/**
 * Appends `path` to `base`. Dotted text that starts with a dot is relative to the root instead. An array
 * holds exact keys.
 */
export function joinPath(base: Path, path: string | Path): Path {
  if (typeof path !== 'string') {
    const isKey = (key: unknown) => typeof key === 'string' || Number.isSafeInteger(key);
    if (Array.isArray(path) && path.every(isKey)) return [...base, ...path];
    throw badInput('A path is dotted text, or an array of keys and whole numbers.');
  }
  if (path === '') throw badInput('The path is empty. The root is ".".');
  const fromRoot = path.startsWith('.');
  const text = fromRoot ? path.slice(1) : path;
  const keys = fromRoot ? [] : [...base];
  const part = new RegExp(PATH_SEGMENT);
  while (part.lastIndex < text.length) {
    const match = text.startsWith('.') ? null : part.exec(text);
    if (!match) {
      throw badInput(
        `${quote(path)} is not a path. Write one like roles.editor.allow[0], and quote a key that has a dot: hosts."example.com".`,
      );
    }
    const [, index, double, single, bare] = match;
    keys.push(index ? Number(index) : (single ?? (double ?? bare)!.replace(/\\(.)/gsu, '$1')));
  }
  return keys;
}

/** Formats a path as dotted text that `joinPath` can parse. */
export function showPath(path: Path): string {
  const parts = path.map((key, index) => {
    if (typeof key === 'number') return `[${key}]`;
    const text = /^[^\s.[\\"']+$/.test(key) ? key : `"${key.replace(/["\\]/g, '\\$&')}"`;
    return index === 0 ? text : `.${text}`;
  });
  return parts.join('') || '.';
}

/**
 * Converts a key such as `2`, `'2'` or `-1` (the last item) into a list index. It returns undefined for other
 * text.
 */
export function listIndex(key: Key, length: number): number | undefined {
  if (typeof key === 'string' && !/^(0|-?[1-9]\d*)$/.test(key)) return undefined;
  const index = Number(key);
  return index < 0 ? length + index : index;
}

export function isWithin(path: Path, outer: Path): boolean {
  return outer.every((key, index) => path[index] === key);
}
