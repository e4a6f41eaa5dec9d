import { readFileSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { cleanUp } from '../support/database.js';
import { folder, json, rostra, setEnv } from './support.js';

const answers = vi.hoisted(() => [] as string[]);
vi.mock('@inquirer/input', () => ({ default: async () => answers.shift() }));
vi.mock('@inquirer/select', () => ({ default: async () => answers.shift() }));

let file: string;
let write: (text: string) => void;
beforeEach(() => {
  const at = folder();
  file = at('rostra.yaml');
  write = (text) => at('rostra.yaml', text);
  setEnv({ ROSTRA_POLICY: file });
});
const levels = async () =>
  (await json('role', 'list')).map(({ name, level }) => `${name} ${level}`).join(', ');

test.each([
  [[], ''],
  [['--roles'], 'admin 6, manager 5, editor 4, contributor 3, viewer 2, guest 1'],
  [['--roles', 'global'], 'admin 100, moderator 50, user 10, banned 0'],
])('init %j writes a policy that loads', async (flags, expected) => {
  expect((await rostra('init', ...flags)).code).toBe(0);
  expect(await levels()).toBe(expected);
});

test('init replaces a file only with --force', async () => {
  write('# mine\n');
  expect(await rostra('init')).toMatchObject({ code: 1, err: expect.stringContaining('--force') });
  expect(readFileSync(file, 'utf8')).toBe('# mine\n');
  expect(await json('init', '--force')).toEqual({ file, replaced: true });
});

test('the first role of a new policy is written as a block', async () => {
  await rostra('init');
  await rostra('role', 'create', 'author', '--highest', '--allow', 'posts', '--description', 'Costs ${5}');
  expect(readFileSync(file, 'utf8')).toContain('roles:\n  author:\n    level: 1\n');
  expect(await json('role', 'list')).toMatchObject([
    { description: 'Costs ${5}', allow: [{ permission: 'posts' }] },
  ]);
});

const POLICY = `roles:
  # The top
  top: { level: 9 }
  mid:
    level: 2   # keep
  low: { level: 1 }
  banned: { suspends: true }
`;

test.each([
  ['--lowest', 'top 10, mid 3, low 2, new 1, banned 0'],
  ['--highest', 'new 10, top 9, mid 2, low 1, banned 0'],
  ['--lower-than mid', 'top 10, mid 3, new 2, low 1, banned 0'],
  ['--higher-than mid', 'top 9, new 3, mid 2, low 1, banned 0'],
  ['--higher-than low', 'top 10, mid 3, new 2, low 1, banned 0'],
  ['--level 2', 'top 9, mid 2, new 2, low 1, banned 0'],
])('role create %s works out the levels, and keeps the comments', async (flags, expected) => {
  write(POLICY);
  expect((await rostra('role', 'create', 'new', ...flags.split(' '))).code).toBe(0);
  expect(await levels()).toBe(expected);
  expect(readFileSync(file, 'utf8')).toMatch(/# The top\n[^]*level: \d {3}# keep\n/);
});

test.each([
  ['new --lowest --dry-run', 0, '+  new:'],
  ['MID --lowest', 1, 'is taken by the role "mid"'],
  ['new --lowest --allow nope', 1, 'Unknown permission "nope"'],
  ['new --lower-than mod', 1, 'Did you mean "mid"?'],
  ['new --lowest --highest', 2, 'cannot be used with'],
  ['new', 2, 'without a terminal'],
])('role create %s leaves the file as it is', async (args, code, message) => {
  write(POLICY);
  const result = await rostra('role', 'create', ...args.split(' '));
  expect([result.code, result.out + result.err]).toEqual([code, expect.stringContaining(message)]);
  expect(readFileSync(file, 'utf8')).toBe(POLICY);
});

test('a level that comes from the environment is not overwritten', async () => {
  write("roles: { a: { level: '${A_LEVEL:-4}' } }\n");
  expect((await rostra('role', 'create', 'b', '--lowest')).err).toContain('comes from the environment');
});

test('on a terminal, role create asks for what is missing', async () => {
  write(`permissions: [a, b]\n${POLICY}`);
  for (const stream of [process.stdin, process.stderr]) {
    const { isTTY } = stream;
    stream.isTTY = true;
    cleanUp(() => (stream.isTTY = isTTY));
  }
  answers.push('new', 'Helps', 'lowerThan', 'top', 'a, b');
  await rostra('role', 'create');
  expect((await json('role', 'list'))[1]).toMatchObject({
    name: 'new',
    level: 9,
    description: 'Helps',
    allow: [{ permission: 'a' }, { permission: 'b' }],
  });
});
