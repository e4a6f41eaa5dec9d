import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { definePolicy } from '../../src/policy/define.js';
import { validatePolicy } from '../../src/policy/load.js';
import { generateNameTypes } from '../../src/policy/generate/name-types.js';

const example = parse(readFileSync(new URL('example.yaml', import.meta.url), 'utf8'));
const header = `
  import { definePolicy, type PermissionName, type PolicyInput, type RoleName } from '../../src/policy/define.js';
  import type { BuiltInPermission } from '../../src/model/names.js';
  import type { Names } from './generated.js';
  type Same<A, B> = 0 extends 1 & A ? false : [A, B] extends [B, A] ? true : false;
  const example = definePolicy(${JSON.stringify(example)});`;
const posts = 'permissions: { posts: { crud: true }, view: {} }';

const accepted = [
  `const same: Same<PermissionName<typeof example>, BuiltInPermission | 'posts' | 'posts:create' | 'posts:read' | 'posts:update' | 'posts:delete' | 'budget:approve' | 'write'> = true`,
  `const same: Same<RoleName<typeof example>, 'owner' | 'viewer' | 'editor' | 'root' | 'banned' | 'reviewer'> = true`,
  `const same: Same<Names, { permission: PermissionName<typeof example>; role: RoleName<typeof example> }> = true`,
  ...['PolicyInput', 'string', 'object', 'any', 'unknown', 'string | object', 'Record<string, unknown>'].map(
    (type) =>
      `const same: [Same<PermissionName<${type}>, string>, Same<RoleName<${type}>, string>] = [true, true]`,
  ),
  `const p = definePolicy({ permissions: ['view', { a: { crud: true } }], types: { t: { aliases: { see: ['view'] } }, u: null }, roles: { r: { allow: ['see', 'a:read', 'a:*', 'authz:roster:*'] }, s: null } });
   const same: Same<Exclude<PermissionName<typeof p>, BuiltInPermission | \`a:\${string}\`>, 'view' | 'a' | 'see'> = true`,
  `definePolicy({ types: { t: { defaultRole: 'b', seedRoles: { a: { includes: ['b', 'r'] }, b: {} } } }, roles: { r: { types: ['t', 'tenant', 'global'] } }, sessionRoles: ['r'] })`,
  `definePolicy({}); definePolicy({} as PolicyInput); const input: PolicyInput = example`,
  `import type { Permission } from './odd.js'; const name: Permission = 'it\\'s "a\\\\b"'`,
];

const refused = [
  `{ ${posts}, roles: { a: { allow: ['WRONG'] } } }`,
  `{ ${posts}, roles: { a: { forbid: [{ permission: 'WRONG', when: 'true' }] } } }`,
  `{ ${posts}, roles: { a: { allow: ['WRONG:*'] } } }`,
  `{ permissions: { WRONG: {} }, roles: { a: { allow: ['WRONG:read'] } } }`,
  `{ ${posts}, aliases: { w: ['WRONG'] } }`,
  `{ ${posts}, types: { t: { permissions: ['WRONG'] } } }`,
  `{ ${posts}, types: { t: { seedRoles: { s: { allow: ['WRONG'] } } } } }`,
  `{ roles: { a: { allow: ['WRONG'] } } }`,
  `{ roles: { a: { includes: ['WRONG'] }, b: {} } }`,
  `{ roles: { a: { types: ['WRONG'] } } }`,
  `{ roles: { a: {} }, sessionRoles: ['WRONG'] }`,
  `{ types: { t: { defaultRole: 'WRONG' }, u: { seedRoles: { WRONG: {} } } }, roles: { a: {} } }`,
  `{ roles: { a: { level: 1, WRONG: 1 } } }`,
  `{ permissions: ['view'], roles: { a: { allow: ['view', 'WRONG'] } } }`,
  `{ tenancy: 'WRONG' }`,
  `{ permissions: { a: { crud: true, WRONG: 1 } } }`,
  `{ roles: {}, WRONG: 1 }`,
];

const here = (name) => fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/');
const files = new Map([
  [here('generated.ts'), generateNameTypes(validatePolicy(example))],
  [here('odd.ts'), generateNameTypes(validatePolicy({ permissions: ['it\'s "a\\b"'] }))],
  ...accepted.map((code, i) => [here(`accepted${i}.ts`), `${header}\n${code}`] as const),
  ...refused.map((policy, i) => [here(`refused${i}.ts`), `${header}\ndefinePolicy(${policy})`] as const),
]);

let program: ts.Program;
beforeAll(() => {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es2023.d.ts'],
    module: ts.ModuleKind.NodeNext,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  program = ts.createProgram([...files.keys()], options, host);
});

function errorsIn(name) {
  const file = program.getSourceFile(here(name));
  return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => ({
    at: file.text.slice(error.start, error.start + error.length),
    message: ts.flattenDiagnosticMessageText(error.messageText, '\n'),
  }));
}

test.each(accepted.map((code, i) => [code, i]))('%s compiles', (_, i) => {
  expect(errorsIn(`accepted${i}.ts`)).toEqual([]);
});

test.each(refused.map((policy, i) => [policy, i]))(
  '%s has one compile error, about the wrong name',
  (_, i) => {
    expect(errorsIn(`refused${i}.ts`).map(({ at, message }) => at + message)).toEqual([
      expect.stringContaining('WRONG'),
    ]);
  },
);

test('generated types compile, also for a policy without roles', () => {
  expect([...errorsIn('generated.ts'), ...errorsIn('odd.ts')]).toEqual([]);
});

test('definePolicy returns its argument', () => {
  expect(definePolicy(example)).toBe(example);
});
