import { describe, expect, it } from 'vitest';
import { parseConfig, parseValue } from '../../src/config/index.js';

function edited(text: string, path: any, change: (selection: any) => unknown) {
  const config = parseConfig(text);
  change(config.at(path));
  return config.render();
}

/** Each row is a title, the text, a path, a method with its arguments, and the whole text afterwards. */
function table(rows: [string, string, any, [string, ...unknown[]], string][]) {
  it.each(rows)('%s', (_title, text, path, [method, ...values], expected) => {
    expect(edited(text, path, (selection) => selection[method](...values))).toBe(expected);
  });
}

// prettier-ignore
describe('set', () => table([
  ['keeps the spacing and the comment of its line', 'a:   1   # why\n', 'a', ['set', 22], 'a:   22   # why\n'],
  ['keeps the quotes', `a: "x"\nb: 'y'\n`, '.', ['set', { a: 'p', b: "it's" }], `a: "p"\nb: 'it''s'\n`],
  ['leaves an equal value as it is spelled', 'a: 0x10\n', 'a', ['set', 16], 'a: 0x10\n'],
  ['edits inside a flow map', 'o: { level: 90,  allow: [a] }\n', 'o.level', ['set', 5], 'o: { level: 5,  allow: [a] }\n'],
  ['adds to a flow map', 'o: { a: 1 } # c\n', 'o.b.c', ['set', '*'], "o: { a: 1, b: { c: '*' } } # c\n"],
  ['adds missing parts with the indent of the file', 'a:\n    b: 1\n', 'c.d.e', ['set', 1], 'a:\n    b: 1\nc:\n    d:\n        e: 1\n'],
  ['fills an empty value', 'a: # c\nb: 1\n', 'a.x', ['set', 1], 'a: # c\n  x: 1\nb: 1\n'],
  ['turns {} into lines', 'roles: {} # c\n', 'roles.a.level', ['set', 1], 'roles: # c\n  a:\n    level: 1\n'],
  ['writes four items on a line', '', 'a', ['set', [1, 2, 3, 4]], 'a: [1, 2, 3, 4]\n'],
  ['writes five items a line each', 'a: [1] # c\n', 'a', ['set', [1, 2, 3, 4, 5]], 'a: # c\n  - 1\n  - 2\n  - 3\n  - 4\n  - 5\n'],
  ['keeps the comments of the items that stay', '- a # 1\n- b # 2\n- c # 3\n', '.', ['set', ['a', 'x', 'c']], '- a # 1\n- x\n- c # 3\n'],
  ['keeps a block scalar', 'a: >- # c\n    old\n    text\nb: 1\n', 'a', ['set', 'new'], 'a: >- # c\n    new\nb: 1\n'],
  ['writes lines as a block scalar', 'a: 1 # c\n', 'a', ['set', 'x\ny\n'], 'a: | # c\n  x\n  y\n'],
  ['quotes lines that would swallow a comment', 'a: 1\n  # c\n', 'a', ['set', 'x\ny'], 'a: "x\\ny"\n  # c\n'],
  ['quotes text that looks like another type', '', 'a', ['set', ['1', 'true', 'no', '']], "a: ['1', 'true', 'no', '']\n"],
  ['drops a tag that would fix the old type', 'a: !!str 5\nb: [!!str 5]\n', '.', ['set', { a: 6, b: [6] }], 'a: 6\nb: [6]\n'],
  ['drops a stray ! with the text that it began', 'when: ! a\n', 'when', ['set', '!a'], "when: '!a'\n"],
  ["keeps an application's tag", 'a: !Ref x\n', 'a', ['set', 'z'], 'a: !Ref z\n'],
  ['gives a value to a key without a colon', '{ a, b }\n', 'a', ['set', 1], '{ a: 1, b }\n'],
  ['reads an explicit key', '? a\n: 1\n? b\n', '.', ['set', { a: 2, b: 3 }], '? a\n: 2\n? b\n: 3\n'],
  ['keeps JSON as JSON', '{\n  "a": 1\n}\n', 'b', ['set', ['x']], '{\n  "a": 1,\n  "b": ["x"]\n}\n'],
  ['adds after a header in a file of comments', '# head\n', 'a', ['set', 1], '# head\na: 1\n'],
  ['adds inside document markers', '---\n...\n', 'a', ['set', 1], '---\na: 1\n...\n'],
  ['adds no final line end where there was none', 'a: 1\r\nb: 2', 'c', ['set', 3], 'a: 1\r\nb: 2\r\nc: 3'],
  ['writes a look-up', 'a: 1\nb: [x]\n', '.', ['set', { a: '${A:-1}', b: ['${B}'] }], "a: ${A:-1}\nb: ['${B}']\n"],
  ['keeps large integers exact', '', 'a', ['set', 9007199254740993n], 'a: 9007199254740993\n'],
  ['only if absent leaves even a null', 'a:\n', 'a', ['setIfAbsent', 1], 'a:\n'],
  ['only if absent adds', 'a:\n', 'b', ['setIfAbsent', 1], 'a:\nb: 1\n'],
]));

// prettier-ignore
describe('append', () => table([
  ['follows the quotes of the list', 'a: ["x"]\n', 'a', ['append', 'z'], 'a: ["x", "z"]\n'],
  ['follows a list that is not indented', 'a:\n- x\nb: 1\n', 'a', ['append', { p: 1, q: 2 }], 'a:\n- x\n- p: 1\n  q: 2\nb: 1\n'],
  ['follows a list with a line for each item', 'a: [\n  x # c\n]\n', 'a', ['append', 'z'], 'a: [\n  x, # c\n  z\n]\n'],
  ['makes a missing list', 'a: 1\n', 'b', ['append', 'x'], 'a: 1\nb: [x]\n'],
]));

// prettier-ignore
describe('remove', () => table([
  ['takes the bound comments, and leaves a loose one', '# loose\n\n# bound\na: 1 # beside\nb: 2\n', 'a', ['remove'], '# loose\n\nb: 2\n'],
  ["leaves an editor's schema line", '# yaml-language-server: $schema=s\na: 1\nb: 2\n', 'a', ['remove'], '# yaml-language-server: $schema=s\nb: 2\n'],
  ['leaves an empty map, not null', 'a: # c\n  b: 1\n', 'a.b', ['remove'], 'a: {} # c\n'],
  ['pulls the next key up to the dash', '- a: 1\n  b: 2\n', '[0].a', ['remove'], '- b: 2\n'],
  ['takes the last flow item with its comma', 'a: [x, y]\n', 'a[-1]', ['remove'], 'a: [x]\n'],
  ['does not take the text of a block scalar for a comment', 'a: |\n  # text\nb: 1\n', 'b', ['remove'], 'a: |\n  # text\n'],
]));

// prettier-ignore
describe('rename, move and copy', () => table([
  ['rename keeps quotes, place and comment', '"a" : 1 # c\nb: 2\n', 'a', ['rename', 'z'], '"z" : 1 # c\nb: 2\n'],
  ['up takes the comment, and keeps blank lines between', 'a: 1\n\n# c\nb: 2\n', 'b', ['move', 'up'], '# c\nb: 2\n\na: 1\n'],
  ['up at the top changes nothing', 'a: 1\nb: 2\n', 'a', ['move', 'up'], 'a: 1\nb: 2\n'],
  ['down works without a final line end', 'a: 1\nb: 2', 'a', ['move', 'down'], 'b: 2\na: 1'],
  ['first works in a flow list', '[a, b, c]\n', '2', ['move', 'first'], '[c, a, b]\n'],
  ['last mends the commas', '[\n  a, # 1\n  b # 2\n]\n', '0', ['move', 'last'], '[\n  b, # 2\n  a # 1\n]\n'],
  ['before names a sibling', 'a: 1\nb: 2\nc: 3\n', 'a', ['move', { before: 'c' }], 'b: 2\na: 1\nc: 3\n'],
  ['after names a sibling', 'a: 1\nb: 2\nc: 3\n', 'c', ['move', { after: 'a' }], 'a: 1\nc: 3\nb: 2\n'],
  ['a cut keeps the text and makes missing parts', '# c\na:\n  x: 0x1 # d\nb: 1\n', 'a', ['moveTo', 'p.q'], 'b: 1\np:\n  # c\n  q:\n    x: 0x1 # d\n'],
  ['a cut into a list goes before that position', 'a:\n  x: 1\nl:\n  - k\n', 'a', ['moveTo', 'l[0]'], 'l:\n  - x: 1\n  - k\n'],
  ['a cut out of a list makes room for a key', 'l:\n  - x: 1\n    z: 2\n', 'l[0]', ['moveTo', 'm'], 'l: []\nm:\n  x: 1\n  z: 2\n'],
  ['a copy into brackets keeps its comment', 'a: 1 # c\nb: { x: 1 }\n', 'a', ['copyTo', 'b.a'], 'a: 1 # c\nb: {\n  x: 1,\n  a: 1 # c\n}\n'],
  ['a copy leaves the anchor with the original', 'a: &x\n  k: 1\nb: *x\n', 'a', ['copyTo', 'c'], 'a: &x\n  k: 1\nb: *x\nc:\n  k: 1\n'],
  ['a copied merge key still merges', 'a: &x { k: 1 }\nb:\n  <<: *x\n', 'b.<<', ['copyTo', 'c.<<'], 'a: &x { k: 1 }\nb:\n  <<: *x\nc:\n  <<: *x\n'],
]));

const rule = `# ${'-'.repeat(60)}`;
// prettier-ignore
describe('a comment', () => table([
  ['replaces the bound one', 'a:\n  # old\n  # older\n  b: 1\n', 'a.b', ['comment', 'x\n\ny'], 'a:\n  # x\n  #\n  # y\n  b: 1\n'],
  ['can be a titled block', 'a: 1\n', 'a', ['comment', 'x', { title: 'T' }], `${rule}\n# T\n${rule}\n# x\na: 1\n`],
  ['can be dropped', '# loose\n\n# c\na: 1 # d\n', 'a', ['comment', null], '# loose\n\na: 1 # d\n'],
  ['beside a value keeps its column', 'a: 1    # old\n', 'a', ['comment', 'new', { inline: true }], 'a: 1    # new\n'],
  ['beside a section goes after its key', 'a:\n  b: 1\n', 'a', ['comment', 'c', { inline: true }], 'a: # c\n  b: 1\n'],
  ['beside a value can be dropped', 'a: 1  # c\n', 'a', ['comment', null, { inline: true }], 'a: 1\n'],
  ['stays a comment across every kind of line break', 'a: 1\n', 'a', ['comment', 'x\rb: 2\u2028c: 3'], '# x\n# b: 2\n# c: 3\na: 1\n'],
]));

describe('text from a person', () => {
  it.each([
    ['40', 40],
    ['-1.5', -1.5],
    ['true', true],
    ['null', null],
    ['9007199254740993', 9007199254740993n],
    ["'40'", '40'],
    ['[posts:read, 2, ${A:-x}]', ['posts:read', 2, '${A:-x}']],
    ['{ level: 1 }', { level: 1 }],
    ...['', '*', '007', '1.10', 'a: b', '#1', '${A:-1}', "'a' == 'b'"].map((text) => [text, text]),
  ] as [string, unknown][])('%j gets its type', (text, value) => {
    expect(parseValue(text)).toEqual(value);
  });

  it('is refused when a bracket is left open', () => {
    expect(() => parseValue('[a, b')).toThrow(/The value:\d: .*end with a \]/);
  });
});
