import { beforeAll, expect, test } from 'vitest';
import { serve } from '../../support/server.js';
import {
  downloadCsv,
  openConsole,
  press,
  responseOf,
  rowsOf,
  runQuery,
  serveDemo,
  visit,
} from '../support/console.js';

let demo: Awaited<ReturnType<typeof serveDemo>>;
beforeAll(async () => void (demo = await serveDemo()));

const texts = async (page: any, selector: string) =>
  (await page.locator(selector).allInnerTexts()).map((text: string) => text.replace(/\s+/g, ' ').trim());

test('a tenant’s owner sees and finds only that tenant', async () => {
  const page = await openConsole(demo, 'cy');
  await expect.poll(() => texts(page, '.tree a:visible')).toEqual(['Globex', 'project:launch']);
  await page.getByLabel('Search scopes').fill('PROJECT');
  await expect.poll(() => texts(page, '.tree a:visible')).toEqual(['project:launch']);
  await visit(page, 'roles?on=tenant:acme');
  expect(await page.getByRole('alert').innerText()).toMatch(/^FORBIDDEN /);
  await page.getByText('This view needs authz:roles:read here.').waitFor();
  expect(await page.locator('body').innerText()).not.toContain('Acme');
});

test('a link to a deep scope opens the tree down to it', async () => {
  const page = await openConsole(demo, 'root', 'roster?on=project:paris-office');
  await expect.poll(() => texts(page, '.tree [aria-current]')).toEqual(['project:paris-office']);
  expect(await texts(page, '.crumbs a')).toEqual(['Acme', 'Acme Europe']);
});

test('each viewer is offered only what they may do', async () => {
  const bob = await openConsole(demo, 'bob');
  expect(await texts(bob, '.tabs a')).toEqual(['Roster', 'Grants', 'Explain', 'Review', 'Explorer']);
  expect(await rowsOf(bob)).toEqual(['user:bob viewer Here Never']);
  expect(await texts(bob, 'main button')).toEqual(['Filter']);
  expect(await texts(bob, '.tree a')).toContain('project:website');

  const dee = await openConsole(demo, 'dee');
  expect(await rowsOf(dee)).toContain('user:ada owner Here Never');
  await press(dee, 'Assign role');
  await expect.poll(() => texts(dee, 'dialog option:not([disabled])')).toContain('viewer (level 10)');
  expect((await texts(dee, 'dialog option')).join()).not.toMatch(/owner|root|finance/);

  const ines = await openConsole(demo, 'ines', 'roles');
  expect(await texts(ines, 'main button')).toEqual(['Search', 'New role']);
});

test('inherited entries are marked, and are changed only where they are held', async () => {
  const page = await openConsole(demo, 'ada', 'roster?on=project:website&subject=user:hal');
  expect(await rowsOf(page)).toEqual([
    'user:hal banned Here Never Change Lift',
    'user:hal viewer Inherited tenant:acme Never Suspend',
  ]);
});

test('the matrix tells allow, forbid, inherited and conditional apart', async () => {
  const page = await openConsole(demo, 'ada', 'roles?role=moderator&search=comments');
  const cells = () =>
    page.locator('tbody td').evaluateAll((all) => all.map((cell) => cell.getAttribute('title')));
  expect(await cells()).toEqual([...Array(3).fill('Allowed by the rule comments:*'), 'Forbidden']);
  await visit(page, 'roles?role=editor&search=s:read');
  expect(await cells()).toContain('Allowed, inherited from viewer');
  await visit(page, 'roles?role=editor&search=approve');
  expect(await cells()).toEqual(['Allowed if resource.amount <= role.maxBudget']);
});

test('explain shows the path through groups, role and rule, and takes facts for conditions', async () => {
  const page = await openConsole(
    demo,
    'ada',
    'explain?on=project:website&subject=user:gus&permission=budget:approve',
  );
  expect(await texts(page, '.verdict h2')).toEqual(['Not allowed']);
  await page.getByText('Facts for conditions').click();
  await page.getByLabel('Resource').fill('{"amount": 4000}');
  await press(page, 'Explain');
  await expect
    .poll(() => texts(page, '.path li'))
    .toEqual([
      'Subject user:gus',
      'Is in the group team:freelancers',
      'Is in the group team:design',
      'Holds the role editor on project:website',
      'Rule Allows budget:approve when resource.amount <= role.maxBudget',
      'Answer A role allows it ROLE_ALLOW',
    ]);
  await page.getByLabel('Resource').fill('[');
  await press(page, 'Explain');
  expect(await page.getByRole('alert').innerText()).toContain('Resource is not JSON');
});

test('both reviews download as CSV', async () => {
  const page = await openConsole(demo, 'ada', 'review?on=tenant:acme-eu&subject=user:fay');
  expect(await downloadCsv(page)).toEqual([
    '\uFEFF"subject","scope","permission","roles held there"',
    '"user:fay","project:paris-office","budget:approve","finance"',
    '"user:fay","project:paris-office","budget:read","finance"',
    '"user:fay","tenant:acme-eu","budget:read","finance"',
  ]);
  await visit(page, 'review?on=project:website&by=permission&permission=posts:create');
  expect(await rowsOf(page)).toContain('user:bob editor project:website team:design Explain');
  const holders = await demo.rostra.subjectsWith({ permission: 'posts:create', on: 'project:website' });
  expect((await downloadCsv(page)).slice(1).map((line) => line.split('"')[1])).toEqual(
    holders.nodes.map(({ ref }) => ref),
  );
});

test('the log shows matching changes as they happen, and catches up after a restart', async () => {
  const server = await serve(demo.rostra);
  const page = await openConsole(server, 'ada', 'activity?kind=CUSTOM');
  const log = (action: string, on = 'project:website') => demo.rostra.logActivity({ action, on });
  const actions = () => texts(page, 'tbody summary code');
  await page.getByText('Live', { exact: true }).waitFor();
  await log('elsewhere', 'tenant:globex');
  await demo.rostra.updateRoleable({ ref: 'team:design', attributes: { floor: 2 } });
  await log('first');
  await expect.poll(actions).toEqual(['first']);
  await log('second');
  await expect.poll(actions).toEqual(['second', 'first']);

  await server.close();
  await page.getByText('Connecting').waitFor();
  await log('third');
  await serve(demo.rostra, { port: Number(new URL(server.url).port) });
  await expect.poll(actions).toEqual(['third', 'second', 'first']);
});

test('the explorer completes, documents, and follows a subscription', async () => {
  const page = await openConsole(demo, 'ada', 'explorer');
  await page.getByLabel('Search the schema').fill('rolesOf');
  expect((await texts(page, '.docs li'))[0]).toMatch(
    /^Query.rolesOf subject: Ref!.*Lists the roles that a subject holds/,
  );
  await page.getByRole('textbox', { name: 'Query' }).click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.press('Delete');
  await page.keyboard.type('{ viewer { susp');
  await page.getByRole('option', { name: /^suspended/ }).click();
  await page.keyboard.press('ControlOrMeta+Enter');
  await expect.poll(() => responseOf(page)).toContain('"suspended": false');
  await runQuery(page, '{ noSuchField }');
  await page.locator('.cm-lintRange-error').hover();
  await page.locator('.cm-diagnostic').waitFor();

  await runQuery(page, 'subscription { changes(input: { within: "tenant:acme-eu" }) { node { action } } }');
  await expect
    .poll(() =>
      demo.rostra.logActivity({ action: 'ping', on: 'tenant:acme-eu' }).then(() => responseOf(page)),
    )
    .toContain('"action": "ping"');
});

test('a link to the explorer fills the editor and runs nothing', async () => {
  const query = 'mutation { logActivity(input: { on: "tenant:acme", action: "linked" }) { id } }';
  const page = await openConsole(demo, 'ada', `explorer?query=${encodeURIComponent(query)}`);
  expect(await page.getByRole('textbox', { name: 'Query' }).innerText()).toBe(query);
  expect((await demo.rostra.activity({ action: 'linked' })).nodes).toEqual([]);
});

test('it works under a name prefix, and without introspection the explorer says what it lacks', async () => {
  const page = await openConsole(
    await serve(demo.rostra, { namePrefix: 'authz', introspection: false }),
    'ada',
  );
  expect(await rowsOf(page)).toContain('user:ada owner Here Never Change Revoke');
  await visit(page, 'explorer');
  expect(await page.locator('.notice').innerText()).toContain('without docs or completion');
  await press(page, 'Run');
  await expect.poll(() => responseOf(page)).toContain('"ref": "user:ada"');
});
