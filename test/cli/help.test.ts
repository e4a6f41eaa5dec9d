import { existsSync, readFileSync } from 'node:fs';
import type { Command } from 'commander';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { rostra } from './support.js';

function leaves(command: Command, path: string[] = []): string[][] {
  return command.commands.length === 0
    ? [path]
    : command.commands.flatMap((each) => leaves(each, [...path, each.name()]));
}

test('the help of every command has examples, and the manual names it', async () => {
  const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
  for (const path of leaves(createProgram())) {
    expect(await rostra(...path, '--help')).toMatchObject({
      code: 0,
      out: expect.stringContaining(`rostra ${path.join(' ')}`),
    });
    expect((await rostra(...path, '--help')).out, path.join(' ')).toMatch(/Examples?:/);
    expect(manual).toContain(`\`${path[0]}`);
  }
});

test('starting loads no database, server or GraphQL package', () => {
  const files = new Set([new URL('../../src/cli/main.ts', import.meta.url).href]);
  const packages = new Set<string>();
  for (const file of files) {
    const { statements } = ts.createSourceFile(
      file,
      readFileSync(new URL(file), 'utf8'),
      ts.ScriptTarget.Latest,
    );
    for (const node of statements) {
      if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) continue;
      if (
        !node.moduleSpecifier ||
        (ts.isImportDeclaration(node) ? node.importClause?.isTypeOnly : node.isTypeOnly)
      )
        continue;
      const { text } = node.moduleSpecifier as ts.StringLiteral;
      const url = new URL(text.replace(/\.js$/, '.ts'), file);
      if (text.startsWith('.') && existsSync(url)) files.add(url.href);
      else if (!text.startsWith('node:')) packages.add(text);
    }
  }
  expect(packages).toContain('commander');
  expect(
    [...packages].filter((name) => /mikro|pglite|fastify|apollo|^graphql$|pino|jose|inquirer/.test(name)),
  ).toEqual([]);
});
