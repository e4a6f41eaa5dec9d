import { expect, test } from 'vitest';
import { readCases } from '../../src/cli/commands/test/read-cases.js';
import { runCase } from '../../src/cli/commands/test/run-cases.js';
import { ScratchStore } from '../../src/cli/commands/test/scratch-store.js';
import { RostraError } from '../../src/index.js';
import { cleanUp, emptyStore } from '../support/database.js';
import { folder, rostra, useStore } from './support.js';

const POLICY = 'permissions: [view, edit]\nroles: { viewer: { allow: [view] } }\n';

test('it names the line and the explanation of each wrong answer, and starts each case empty', async () => {
  const at = folder();
  const { url } = await useStore(at('rostra.yaml', POLICY));
  const text = `name: right
policy: rostra.yaml
steps:
  - createTenant: { ref: tenant:acme }
  - assignRole: { assignable: user:ada, role: viewer, on: global, expiresAt: 2999-01-01T00:00:00Z }
    expect: { expiresAt: 2999-01-01T01:00:00+01:00, role: { name: viewer } }
  - can: [user:ada, view, global]
  - cannot: [user:ada, veiw, global]
  - { as: user:bob, can: [user:ada, view, global], error: FORBIDDEN }
---
name: wrong
steps:
  - { tenant: { ref: tenant:acme }, expect: null }
  - can: [user:ada, view, global]
  - { cannot: [user:ada, edit, global], reason: DIRECT_DENY }
  - { permissionsOf: { subject: user:ada, on: global }, expect: [view] }
  - { createTenant: { ref: tenant:acme }, error: CONFLICT }
  - can: [user:ada, view, global]
`;
  const file = at('cases.yaml', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  const { code, out } = await rostra('test', file, '--database', url);
  expect(out.replaceAll(file, 'F').split('\n')).toEqual([
    'ok   right',
    expect.stringMatching(/^ {2}F:8: warning: The catalogue there has no "veiw"/),
    'FAIL wrong',
    expect.stringMatching(/^ {2}F:14: Expected a yes, but got a no \(NO_RULE\)\. .*user:ada/),
    expect.stringMatching(/^ {2}F:15: Expected a no \(DIRECT_DENY\), but got a no \(NO_RULE\)/),
    '  F:16: Expected result to be ["view"], but found [].',
    '  F:17: Expected createTenant to fail with CONFLICT, but it succeeded.',
    '2 cases: 1 passed, 1 failed.',
    '',
  ]);
  expect(code).toBe(1);
});

test('files that could check nothing are refused, all at once', async () => {
  const at = folder();
  const steps = `policy: {}
steps:
  - assignRol: {}
  - { can: [a:a, b, global], cannot: [a:a, b, global] }
  - { can: [a:a, b] }
  - { can: [a:a, b, global], expct: 1 }
  - { roster: {}, reason: NO_RULE }
  - { roster: {}, as: }
`;
  at('a.yaml', steps);
  at('b.yaml', '# nothing\n');
  at('c.yaml', 'policy: {}\nsteps: []\n');
  at('d.yaml', 'steps: [{ roster: {} }]\npolicy:\n  roles: { a: { allow: [nope] } }\n');
  const { code, err } = await rostra('test', at('.'));
  expect(code).toBe(1);
  for (const part of [
    /a.yaml:3:5: .*Did you mean "assignRole"/,
    /a.yaml:4:.*exactly one operation/,
    /a.yaml:5:.*\[SUBJECT, PERMISSION, SCOPE\]/,
    /a.yaml:6:.*Did you mean "expect"/,
    /a.yaml:7:.*only beside/,
    /a.yaml:8:.*Expected text/,
    /b.yaml has no case/,
    /c.yaml:2:.*at least one step/,
    /d.yaml:3:.*Unknown permission "nope"/,
  ]) {
    expect(err).toMatch(part);
  }
});

test('an expected error that leaves a change behind fails the case', async () => {
  const scratch = await ScratchStore.open((await emptyStore()).database);
  cleanUp(() => scratch.close());
  const file = folder()(
    'case.yaml',
    'policy: {}\nsteps: [{ createTenant: { ref: tenant:a }, error: CONFLICT }]',
  );
  const [only] = await readCases([file], '');
  const result = await runCase(scratch, only, async (opened) => {
    await opened.createTenant({ ref: 'tenant:a' });
    throw new RostraError('CONFLICT', 'Too late.');
  });
  expect(result.failures).toEqual([
    { line: 2, message: 'createTenant failed as expected, but changed the store.' },
  ]);
});
