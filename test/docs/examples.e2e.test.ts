import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fill } from '../../examples/demo/data.js';
import { welcome } from '../../examples/demo/welcome.js';
import { Rostra } from '../../src/index.js';
import { resolveServerSettings } from '../../src/server/settings.js';
import { cleanUp, emptyStore } from '../support/database.js';
import { JWT_SECRET, clientOf, serve } from '../support/server.js';
import { emptyProject, follow } from './follow.js';
import { blocksOf, read, root, sectionOf } from './markdown.js';

const SLOW = 600_000;
const readme = read('README.md');

/** The README's numbered steps, by the calls that the console makes, with the tokens of the printed links. */
async function openGuardedField(url: string, printed: string) {
  const steps = sectionOf(readme, 'The console');
  const [, query] = /run `(.*?)`/.exec(steps)!;
  const [, explanation] = /^> (.*)$/m.exec(steps)!;
  const [ada, bob] = printed
    .split(`${url}/console/#token=`)
    .slice(1)
    .map((rest) => rest.split('\n')[0]);
  const { ask } = clientOf(url);

  expect((await ask(bob, query)).code).toBe('FORBIDDEN');
  const made = await ask(
    ada,
    `mutation ($on: Ref!) {
      createRole(input: { name: "auditor", owner: $on }) { name }
      changeRules(input: { name: "auditor", owner: $on, allow: [{ permission: "authz:roles:read" }] }) { name }
      assignRole(input: { assignable: "user:bob", role: "auditor", on: $on }) { on }
    }`,
    { on: 'tenant:acme' },
  );
  expect(made.errors).toBeUndefined();
  expect((await ask(bob, query)).data).toEqual({ role: { level: 90 } });
  const why = `{ check(input: { subject: "user:bob", permission: "authz:roles:read", on: "tenant:acme" }) { explanation } }`;
  expect((await ask(bob, why)).data).toEqual({ check: { explanation } });
}

test(
  "on the demo, the README's request has an allowed and a denied field, and its custom role opens the second",
  async () => {
    const rostra = await Rostra.open({
      policy: join(root, 'examples/demo/rostra.yaml'),
      ...(await emptyStore()),
    });
    cleanUp(() => rostra.close());
    await fill(rostra);
    const { url } = await serve(rostra);
    const folder = emptyProject();
    const printed = await welcome(
      url,
      resolveServerSettings({ jwtSecret: JWT_SECRET }),
      join(folder, '.rostra'),
    );

    const { outputs } = await follow(sectionOf(readme), { folder, port: Number(new URL(url).port) });
    expect(outputs.at(-1)).toContain('FORBIDDEN');
    await openGuardedField(url, printed);
  },
  SLOW,
);

test(
  "the README's library example prints what it says",
  async () => {
    const { outputs } = await follow(sectionOf(readme, 'The library'));
    expect(outputs).toEqual(['user:ada 5000\nuser:bob FORBIDDEN\n']);
  },
  SLOW,
);

test(
  "from the package alone, the README's commands lead to a custom role that opens a guarded field",
  async () => {
    const { outputs, url } = await follow(sectionOf(readme, 'The console'));
    await openGuardedField(url, outputs[0]);
  },
  SLOW,
);

test('the README has no example but those, and installs the file that npm pack makes', () => {
  const { name, version } = JSON.parse(read('package.json'));
  const sections = [undefined, 'Install', 'The library', 'The console'].map((each) =>
    sectionOf(readme, each),
  );
  expect(blocksOf(readme)).toEqual(sections.flatMap(blocksOf));
  for (const page of ['README.md', 'docs/tutorial.md', 'docs/adopting.md'])
    expect(new Set(read(page).match(/[\w.-]+\.tgz/g)), page).toEqual(new Set([`${name}-${version}.tgz`]));
});

test(
  'the tutorial runs from an empty folder, and prints what it says',
  async () => {
    const { outputs } = await follow(read('docs/tutorial.md'));
    expect(outputs.at(-1)).toContain('1 passed');
  },
  SLOW,
);

test(
  'the guide to adopting ends in a server that gives each of its two users their own answers',
  async () => {
    const { outputs } = await follow(read('docs/adopting.md').split(/^## Routes outside/m)[0]);
    const answers = outputs.at(-1)!.trim().split('\n');
    const refused = [{ extensions: { code: 'FORBIDDEN' } }];
    expect(answers.map((line) => JSON.parse(line))).toMatchObject([
      { data: { projects: [{ budget: 12000 }, { budget: 40000 }] } },
      { data: { projects: [{ name: 'Website', budget: null }] }, errors: refused },
      { data: { finishTask: null }, errors: refused },
      { data: { finishTask: true } },
    ]);
  },
  SLOW,
);
