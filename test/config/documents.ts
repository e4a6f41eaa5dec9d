import fc from 'fast-check';

/** A generated entry. `lines` are the numbers of the lines that hold it, its comments included. */
export interface Entry {
  path: (string | number)[];
  kind: 'map' | 'list' | 'scalar';
  flow: boolean;
  parent?: Entry;
  children: Entry[];
  first: number;
  last: number;
  /** Where a one-line scalar stands. */
  token?: { line: number; start: number; end: number };
}

const KEYS = ['a', 'level', 'posts:read', '"x.y"', "'it''s'", '__proto__', 'é', '"7"', 'two words'];
const SCALARS = [
  '1',
  '0x1F',
  '1.50',
  'true',
  '~',
  'text',
  'a:b',
  "'*'",
  '"q\\n#"',
  "'# no'",
  '!!str 5',
  '😀',
];

/** Writes YAML as people do, without the code under test, and records where everything went. */
function write(random: (bound: number) => number) {
  const pick = <T>(options: T[]) => options[random(options.length)]!;
  const entries: Entry[] = [];
  const lines = [''];
  let serial = 0;
  const put = (text: string) => (lines[lines.length - 1] += text);
  const newline = () => lines.push('');
  const here = () => lines.length - 1;
  const pad = (count: number) => ' '.repeat(count);
  const beside = () => put(pick(['', '', '', '  ', ` # c${++serial}`, `   #c${++serial}`]));

  function above(indent: number) {
    if (random(6) === 0) newline();
    if (random(12) === 0) lines.splice(-1, 0, `${pad(indent)}# loose${++serial}`, '');
    const first = here();
    while (random(4) === 0) lines.splice(-1, 0, `${pad(indent)}# c${++serial}`);
    put(pad(indent));
    return first;
  }

  function children(parent: Entry, kind: 'map' | 'list', count: number) {
    parent.kind = kind;
    const offset = random(KEYS.length);
    return Array.from({ length: count }, (_, index) => {
      const key = KEYS[(offset + index) % KEYS.length]!;
      const name = key.replace(/^["']|["']$/g, '').replace("''", "'");
      const path = [...parent.path, kind === 'map' ? name : index];
      const entry: Entry = { path, kind: 'scalar', flow: false, parent, children: [], first: 0, last: 0 };
      parent.children.push(entry);
      entries.push(entry);
      return { entry, key, index };
    });
  }

  function scalar(entry: Entry) {
    const start = lines[here()]!.length;
    const text = pick(SCALARS);
    put(text);
    if (!text.startsWith('!')) entry.token = { line: here(), start, end: start + text.length };
  }

  function flow(holder: Entry, indent: number, mayBreak: boolean) {
    const kind = pick(['map', 'list'] as const);
    const layout = mayBreak ? pick(['line', 'line', 'tall', 'wrapped']) : 'line';
    const space = pick(['', ' ']);
    const items = children(holder, kind, random(4));
    holder.flow = true;
    put((kind === 'map' ? '{' : '[') + space);
    for (const { entry, key, index } of items) {
      entry.first = here();
      if (layout === 'tall' || (layout === 'wrapped' && random(2) === 0)) {
        beside();
        newline();
        entry.first = above(indent + 2);
      } else if (index > 0) put(space);
      if (kind === 'map') put(`${key}: `);
      if (entry.path.length < 4 && random(4) === 0) flow(entry, indent + 2, layout === 'tall');
      else scalar(entry);
      entry.last = here();
      if (index < items.length - 1 || random(5) === 0) put(',');
    }
    if (layout === 'tall') {
      beside();
      newline();
    }
    put((layout === 'tall' ? pad(indent) : space) + (kind === 'map' ? '}' : ']'));
  }

  function block(holder: Entry, kind: 'map' | 'list', indent: number, compact: boolean) {
    for (const { entry, key, index } of children(holder, kind, 1 + random(3))) {
      entry.first = compact && index === 0 ? here() : above(indent);
      put(kind === 'map' ? `${key}${pick([':', ':', ' :'])}` : '-');
      value(entry, indent, kind === 'list');
      entry.last = here() - 1;
    }
  }

  function value(entry: Entry, indent: number, inList: boolean) {
    const nested = entry.path.length < 3 ? ['map', 'map', 'list', 'list'] : [];
    const shape = pick(['scalar', 'scalar', 'flow', 'flow', 'text', 'empty', 'below', ...nested]);
    if (shape === 'map' || shape === 'list') {
      if (inList && random(4) > 0) {
        const gap = pick([1, 1, 3]);
        put(pad(gap));
        return block(entry, shape, indent + 1 + gap, true);
      }
      beside();
      newline();
      return block(entry, shape, indent + pick(shape === 'list' && !inList ? [0, 2] : [2, 4]), false);
    }
    if (shape === 'below') {
      beside();
      newline();
      put(pad(indent + 2) + pick(['text', `one\n${pad(indent + 2)}two`]));
      lines.push(...lines.pop()!.split('\n'));
    } else if (shape !== 'empty') put(pick([' ', ' ', '   ']));
    if (shape === 'scalar') scalar(entry);
    if (shape === 'flow') flow(entry, indent, true);
    if (shape === 'text') put(pick(['|', '|-', '>', '>-']));
    beside();
    newline();
    if (shape === 'text') lines.splice(-1, 0, `${pad(indent + 2)}one`, '', `${pad(indent + 2)}# two: text`);
  }

  const root: Entry = { path: [], kind: 'map', flow: false, children: [], first: 0, last: 0 };
  if (random(4) === 0) lines.unshift('---');
  block(root, pick(['map', 'map', 'map', 'list'] as const), pick([0, 0, 0, 2]), false);
  lines.pop();
  root.last = here();

  const ends = pick([['\n'], ['\n'], ['\r\n'], ['\n', '\r\n'], ['\r']]);
  const ended = lines.map((line) => line + pick(ends));
  if (random(4) === 0) ended[here()] = lines[here()]!;
  const show = () => `\n${lines.join('\n')}\n`;
  return { mark: pick(['', '', '\uFEFF']), lines: ended, entries, root, [fc.toStringMethod]: show };
}

export const documents = fc.array(fc.nat(9999), { minLength: 400, maxLength: 400 }).map((numbers) => {
  let next = 0;
  return write((bound) => (numbers[next++] ?? 1) % bound);
});

const awkward = ['', ' ', '*', 'a: b', 'a #b', '- x', 'yes', '007', '1e3', 'null', 'a,b', '${A:-b}', "it's"];
const multiline = ['a\nb', 'a\nb\n', 'a\n\n', ' a\n b', 'a\r\nb', '# a\nb', '---\na', 'a\u2028b', '\u0000'];
export const texts = fc.oneof(fc.constantFrom(...awkward, ...multiline), fc.string({ unit: 'binary' }));
export const scalars = fc.oneof(texts, fc.integer(), fc.double(), fc.boolean(), fc.constant(null));
const keys = fc.oneof(fc.constantFrom('a', 'level', '__proto__', 'x.y'), texts);
export const values: fc.Arbitrary<any> = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalars,
    fc.array(tie('value'), { maxLength: 6 }),
    fc.array(fc.tuple(keys, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  ),
})).value;
