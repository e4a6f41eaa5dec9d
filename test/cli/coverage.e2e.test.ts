import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadSchema } from '../../src/cli/load-schema.js';

const view = '@hasPermission(name: "view")';

describe('rostra coverage', () => {
  let folder: string;
  const file = async (name: string, text: string) => (
    await writeFile(join(folder, name), text),
    join(folder, name)
  );
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'rostra-coverage-'));
  });
  afterAll(() => rm(folder, { recursive: true }));

  const run = (...args: string[]) =>
    new Promise((resolve) =>
      execFile(
        process.execPath,
        ['--import', 'tsx', 'src/cli/main.ts', 'coverage', ...args],
        (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
      ),
    );

  it('exits with 1 and the position of each gap, across files that extend what they do not define', async () => {
    await file('a.graphql', `extend type Query { a: Int ${view} }`);
    const second = await file('b.graphql', 'type Query {\n  b: Int\n}');
    expect(await run(folder)).toEqual({
      code: 1,
      stdout: `Query.b (${second}:2:3): It has neither a guard nor @public.\n1 gap.\n`,
      stderr: '',
    });
  });

  it('exits with 0 for a covered module, even one that keeps the process alive', async () => {
    const path = await file(
      'schema.mjs',
      `setTimeout(() => {}, 90_000); export const typeDefs = ['type Query { a: Int @my_public }'];`,
    );
    expect(await run(path, '--prefix', 'my_', '--json')).toEqual({ code: 0, stdout: '[]\n', stderr: '' });
  });

  it('reads a schema that a module has built', async () => {
    const graphql = JSON.stringify(join(process.cwd(), 'node_modules/graphql'));
    const path = await file(
      'built.cjs',
      `module.exports = { schema: require(${graphql}).buildSchema('type Query { a: Int }') };`,
    );
    expect(await run(path)).toMatchObject({ code: 1, stdout: expect.stringContaining('Query.a (1:14)') });
  });

  it.each([
    ['broken.sdl', 'type Query {', /broken.sdl:1:13: Syntax Error/],
    ['rootless.sdl', 'type T { n: Int }', /no Query, Mutation or Subscription type/],
    ['nothing.mjs', 'export const other = 1;', /exports no schema/],
  ])('refuses %s', async (name, text, message) => {
    await expect(loadSchema([await file(name, text)])).rejects.toThrow(message);
  });

  it('refuses a path that does not exist', async () => {
    await expect(loadSchema([join(folder, 'none.graphql')])).rejects.toThrow('none.graphql does not exist.');
  });
});
