import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { VARIED_POLICY, folder, rostra } from './support.js';

test('with generated names or definePolicy, a wrong name in a call is a compile error', async () => {
  const here = (name: string) => fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/');
  const opens = [
    `Rostra.open<Names>({ policy: 'rostra.yaml', database: '' })`,
    `Rostra.open({ database: '', policy: definePolicy({ permissions: { posts: { crud: true } }, roles: { viewer: {} } }) })`,
  ];
  const calls = (permission: string, role: string) => [
    `r.check({ subject: '', on: '', permission: '${permission}' });`,
    `r.assignRole({ assignable: '', on: '', role: '${role}' });`,
    `r.session({ subject: '' }).can('${permission}', '');`,
    `r.on('').for('').assign('${role}');`,
  ];
  const lines = [
    `import { Rostra, definePolicy } from '../../src/index.js'; import type { Names } from './names.js';`,
    ...opens.flatMap((open) => [
      `{ const r = await ${open};`,
      ...calls('posts:read', 'viewer'),
      ...calls('WRONG', 'WRONG'),
      '}',
    ]),
    `{ const r = await Rostra.open({ policy: 'rostra.yaml', database: '' }); ${calls('any', 'any').join(' ')} }`,
  ];
  const files = new Map([
    [here('names.ts'), (await rostra('policy', 'types', folder()('p.yaml', VARIED_POLICY))).out],
    [here('use.ts'), lines.join('\n')],
  ]);
  const options = {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  const program = ts.createProgram([here('use.ts')], options, host);
  const file = program.getSourceFile(here('use.ts'))!;
  const refused = program
    .getSemanticDiagnostics(file)
    .map(({ start }) => lines[file.getLineAndCharacterOfPosition(start!).line]);
  expect(refused).toEqual([...calls('WRONG', 'WRONG'), ...calls('WRONG', 'WRONG')]);
});
