import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { read, root } from '../docs/markdown.js';

const SET_UP = `
import type { MikroORM } from '@mikro-orm/postgresql';
import type { Rostra } from '../../src/index.js';
import { RostraDirectGrant, RostraMember, RostraRoleable, RostraStoredRole } from 'rostra/mikro-orm';
declare const rostra: Rostra, orm: MikroORM;
class User { id!: string; name!: string }
`;

const USES = `
const [entry] = live;
const when: Date | null = entry.expiresAt;
const parent: string | undefined = entry.scope.parent?.ref;
const acme = await em.findOneOrFail(RostraRoleable, 'tenant:acme', { populate: ['roles.entries', 'members'] });
const levels: number[] = acme.roles.$.map((role) => role.level);
const members: RostraMember[] = await em.find(RostraMember, { tenant: 'tenant:acme' });
await em.find(RostraStoredRole, { entries: { $none: {} } });
await em.find(RostraDirectGrant, { effect: 'DENY' });
// @ts-expect-error There is no such effect.
await em.find(RostraDirectGrant, { effect: 'MAYBE' });
// @ts-expect-error There is no such relation.
await em.find(RostraMember, {}, { populate: ['scope'] });
// @ts-expect-error A policy role has no row.
entry.storedRole.name;
// @ts-expect-error The column is internal.
acme.uid;
// @ts-expect-error The entity is read-only.
entry.role = 'owner';
`;

test("the manual's examples of the roster's entities compile, and mistakes in their use do not", () => {
  const section = read('docs/mikro-orm.md').split('## The roster as entities')[1]!;
  const examples = [...section.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  expect(examples).toHaveLength(2);
  const file = fileURLToPath(new URL('usage.ts', import.meta.url));
  const options = {
    strict: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    paths: { 'rostra/mikro-orm': [`${root}/src/integrations/mikro-orm/index.ts`] },
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === file ? [SET_UP, ...examples, USES].join('\n') : readFile(name));
  const program = ts.createProgram([file], options, host);
  const problems = program
    .getSemanticDiagnostics(program.getSourceFile(file))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(problems).toEqual([]);
});
