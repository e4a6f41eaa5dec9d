import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { parseConfig } from '../../src/config/index.js';
import { documents, scalars, texts, values, type Entry } from './documents.js';

const settings = {
  seed: Number(process.env.SEED ?? 20261221),
  numRuns: Number(process.env.RUNS ?? 300),
  endOnFailure: true,
};

const read = (text: string) => parse(text.replace(/\r\n?/g, '\n').replace(/^\uFEFF/, ''), { mapAsMap: true });
const comments = (text: string) => (text.match(/# ?(c|loose)\d+/g) ?? []).sort();
const at = (value: any, path: Entry['path']) =>
  path.reduce((holder, key) => (holder instanceof Map ? holder.get(key) : holder[key]), value);
const put = (holder: any, key: any, value: any) =>
  holder instanceof Map ? holder.set(key, value) : (holder[key] = value);
const take = (holder: any, key: any) => (holder instanceof Map ? holder.delete(key) : holder.splice(key, 1));

function maps(value: any): any {
  if (value === null || typeof value !== 'object') return value;
  if (Array.isArray(value)) return value.map(maps);
  return new Map(Object.entries(value).map(([key, item]) => [key, maps(item)]));
}

/** The outermost brackets around an entry, inside which commas and line breaks may have to change. */
const brackets = (entry: Entry): Entry => (entry.parent?.flow ? brackets(entry.parent) : entry);

function setUp(document: any, choice: number) {
  const before = document.mark + document.lines.join('');
  const entry: Entry = document.entries[choice % document.entries.length];
  const config = parseConfig(before);
  const model = read(before);
  const holder = at(model, entry.parent!.path);

  /** The result reads as the model, and all lines outside the given entries are there, in order, unchanged. */
  function check(...touched: Pick<Entry, 'first' | 'last'>[]) {
    const after = config.render();
    const story = `\n${before}\n=== ${JSON.stringify(entry.path)} ===\n${after}\n`.replace(/\r\n?/g, '\n');
    expect(read(after), story).toEqual(model);
    expect(after.startsWith('\uFEFF')).toBe(document.mark !== '');
    const lines = after.slice(document.mark.length).split(/(?<=\n|\r(?!\n))/);
    const bare = (line: string) => line.replace(/[\r\n]+$/, '');
    const unterminated = !/[\r\n]$/.test(before);
    let next = 0;
    document.lines.forEach((line: string, number: number) => {
      if (touched.some(({ first, last }) => first <= number && number <= last)) return;
      // Whichever line is last in a file without a final line end has none.
      const same = (other: string) =>
        other === line || (unterminated && (other === bare(line) || bare(other) === line));
      next = lines.findIndex((other, index) => index >= next && same(other)) + 1;
      expect(next, `line ${number + 1} is gone${story}`).toBeGreaterThan(0);
    });
    if (!before.includes('\r')) expect(after).not.toContain('\r');
    if (/\r\n/.test(before) && !/(?<!\r)\n/.test(before)) expect(after).not.toMatch(/(?<!\r)\n/);
    return { after, story };
  }
  const key = entry.path.at(-1)!;
  return { before, entry, key, config, selection: config.at(entry.path), model, holder, check };
}

describe('over random documents', () => {
  it('a new scalar changes its own characters and no others', () => {
    const property = fc.property(documents, fc.nat(), scalars, (document, choice, value) => {
      const { entry, key, selection, holder, check } = setUp(document, choice);
      fc.pre(entry.token !== undefined && !String(value).includes('\n'));
      const { line, start, end } = entry.token!;
      selection.set(value);
      put(holder, key, value);
      const { after } = check({ first: line, last: line });
      const head =
        document.mark + document.lines.slice(0, line).join('') + document.lines[line]!.slice(0, start);
      const tail = document.lines[line]!.slice(end) + document.lines.slice(line + 1).join('');
      expect(after.slice(0, head.length)).toBe(head);
      expect(after.slice(after.length - tail.length)).toBe(tail);
      expect(after.slice(head.length, after.length - tail.length)).not.toMatch(/[\r\n]/);
    });
    fc.assert(property, settings);
  });

  it('any value replaces any other, within the lines of its entry', () => {
    const property = fc.property(documents, fc.nat(), values, (document, choice, value) => {
      const { before, entry, key, selection, holder, check } = setUp(document, choice);
      selection.set(value);
      put(holder, key, maps(value));
      const { after, story } = check(entry);
      if (entry.kind === 'scalar') expect(comments(after), story).toEqual(comments(before));
    });
    fc.assert(property, settings);
  });

  it('a new entry changes no line of a block collection, and loses no comment', () => {
    const property = fc.property(documents, fc.nat(), texts, values, (document, choice, name, value) => {
      const { before, entry, config, holder, check } = setUp(document, choice);
      fc.pre(Array.isArray(holder) || !holder.has(name));
      const key = Array.isArray(holder) ? holder.length : name;
      config.at([...entry.parent!.path, key]).set(value);
      put(holder, key, maps(value));
      const { after, story } = entry.parent!.flow ? check(entry.parent!.children.at(-1)!) : check();
      expect(comments(after), story).toEqual(comments(before));
    });
    fc.assert(property, settings);
  });

  it('removing an entry leaves the lines of all others', () => {
    const property = fc.property(documents, fc.nat(), (document, choice) => {
      const { entry, key, selection, holder, check } = setUp(document, choice);
      selection.remove();
      take(holder, key);
      check(entry, ...disturbedBy(entry));
    });
    fc.assert(property, settings);
  });

  it('renaming changes one line', () => {
    const property = fc.property(documents, fc.nat(), texts, (document, choice, name) => {
      const { before, entry, key, selection, holder, check } = setUp(document, choice);
      fc.pre(holder instanceof Map && !holder.has(name));
      const line = selection.inspect().lines.start - 1;
      selection.rename(name);
      holder.set(name, holder.get(key)).delete(key);
      const { after } = check({ first: line, last: line });
      expect([...at(read(after), entry.parent!.path).keys()].indexOf(name)).toBe(indexOf(entry));
      expect(comments(after)).toEqual(comments(before));
    });
    fc.assert(property, settings);
  });

  it('an entry takes its comment along among its siblings', () => {
    const property = fc.property(documents, fc.nat(), fc.nat(), (document, choice, position) => {
      const { before, entry, key, selection, holder, check } = setUp(document, choice);
      const siblings = entry.parent!.children;
      const to = position % siblings.length;
      const sibling = siblings[to]!.path.at(-1)!;
      const { comment } = selection.inspect();
      const moved = selection.move(to < indexOf(entry) ? { before: sibling } : { after: sibling });
      if (Array.isArray(holder)) holder.splice(to, 0, ...holder.splice(key as number, 1));
      const blank = document.lines.flatMap((line, first) => (line.trim() ? [] : { first, last: first }));
      const { after, story } = check(brackets(entry), ...siblings.slice(0, 2).filter(isCompact), ...blank);
      if (holder instanceof Map) expect([...at(read(after), entry.parent!.path).keys()][to]).toBe(key);
      expect(comments(after), story).toEqual(comments(before));
      if (comment) expect(moved.inspect().comment, story).toContain(comment);
    });
    fc.assert(property, settings);
  });

  it('an entry takes its comment along to any other collection', () => {
    const property = fc.property(
      documents,
      fc.nat(),
      fc.nat(),
      fc.boolean(),
      (document, choice, position, copy) => {
        const { before, entry, key, selection, model, holder, check } = setUp(document, choice);
        const targets = [document.root, ...document.entries].filter(
          (one) =>
            one.kind !== 'scalar' && one !== entry.parent && !entry.path.every((k, i) => one.path[i] === k),
        );
        fc.pre(targets.length > 0);
        const target = targets[position % targets.length]!;
        const [into, value] = [at(model, target.path), at(model, entry.path)];
        const index = position % (target.children.length + 1);
        const { comment } = selection.inspect();
        const placed = selection[copy ? 'copyTo' : 'moveTo']([
          ...target.path,
          into instanceof Map ? 'new' : index,
        ]);
        if (into instanceof Map) into.set('new', value);
        else into.splice(index, 0, value);
        if (!copy) take(holder, key);
        const { after, story } = check(
          ...(target.flow ? [brackets(target)] : target.children.slice(0, 1).filter(isCompact)),
          ...(copy ? [] : [entry, ...disturbedBy(entry)]),
        );
        expect(new Set(comments(after)), story).toEqual(new Set(comments(before)));
        if (!copy) expect(comments(after), story).toEqual(comments(before));
        if (comment) expect(placed.inspect().comment, story).toContain(comment);
      },
    );
    fc.assert(property, settings);
  });

  it('a comment never changes the value, and reads back', () => {
    const words = fc.constantFrom('note', 'a: 1', 'one\ntwo', 'one\n\n- two');
    const property = fc.property(documents, fc.nat(), words, (document, choice, text) => {
      const { entry, selection, check } = setUp(document, choice);
      selection.comment(text);
      const { story } = check(brackets(entry));
      expect(selection.inspect().comment, story).toBe(text);
      expect(selection.comment(null).inspect().comment).toBeNull();
      check(brackets(entry));
    });
    fc.assert(property, settings);
  });
});

function indexOf(entry: Entry) {
  return entry.parent!.children.indexOf(entry);
}

/** Whether the entry's collection starts beside a dash. */
function isCompact({ parent }: Entry) {
  return typeof parent!.path.at(-1) === 'number';
}

/** Besides its own lines: the neighbour that loses a comma or moves up to a dash, or the parent that gets `{}`. */
function disturbedBy(entry: Entry) {
  const { parent } = entry;
  if (parent!.children.length === 1) return [parent!];
  const neighbour = parent!.flow ? indexOf(entry) - 1 : isCompact(entry) && indexOf(entry) === 0 ? 1 : -1;
  return parent!.children[neighbour] ? [parent!.children[neighbour]] : [];
}
