import { expect, test } from 'vitest';
import {
  answer,
  openConsole,
  press,
  responseOf,
  rowsOf,
  runQuery,
  save,
  serveDemo,
  settled,
  visit,
} from '../support/console.js';

test('a new user makes a custom role, assigns it, sees a guarded field open up, and reads why', async () => {
  const demo = await serveDemo();
  const bob = await openConsole(demo, 'bob', 'explorer');
  await runQuery(bob, '{ role(name: "owner", on: "tenant:acme") { level } }');
  await expect.poll(() => responseOf(bob)).toContain('FORBIDDEN');

  const ada = await openConsole(demo, 'ada');
  await ada.getByRole('link', { name: 'Roles', exact: true }).click();
  await press(ada, 'New role');
  await save(ada, 'Create', { Name: 'auditor', Level: '20' });
  await press(ada, 'auditor, authz:roles:read: No rule');
  await save(ada, 'Save');
  await ada.getByRole('link', { name: 'Roster', exact: true }).click();
  await press(ada, 'Assign role');
  await save(ada, 'Assign', { Subject: 'user:bob', Role: 'auditor' });

  await press(bob, 'Run');
  await expect.poll(() => responseOf(bob)).toContain('"level": 90');
  await bob.getByRole('link', { name: 'Explain' }).click();
  await bob.getByLabel('Permission').fill('authz:roles:read');
  await press(bob, 'Explain');
  await expect
    .poll(() => bob.locator('.path li').allInnerTexts())
    .toEqual(
      [
        'Subject\nuser:bob',
        'Holds the role\nauditor on tenant:acme',
        'Rule\nAllows authz:roles:read',
        'Answer\nA role allows it ROLE_ALLOW',
      ].map((text) => expect.stringMatching(text.replace(/\s/g, '\\s+'))),
    );
});

test('an entry is changed, given an expiry in local time, suspended, lifted and revoked', async () => {
  const demo = await serveDemo();
  const page = await openConsole(demo, 'ada', 'roster?on=tenant:acme&subject=user:eli');
  const stored = async () =>
    (await demo.rostra.roster({ assignable: 'user:eli' })).nodes
      .map(({ role, expiresAt }) => [role.name, expiresAt?.toISOString()])
      .sort();

  await press(page, 'Change user:eli, editor');
  await save(page, 'Save', { Expires: '2099-01-31T12:30' });
  expect(await stored()).toEqual([['editor', '2099-01-31T11:30:00.000Z']]);
  await press(page, 'Change user:eli, editor');
  await save(page, 'Save', { Role: 'finance' });
  expect(await rowsOf(page)).toEqual(['user:eli finance Here 31 Jan 2099, 12:30 Suspend Change Revoke']);
  await press(page, 'Change user:eli, finance');
  await save(page, 'Save', { Expires: '' });
  await press(page, 'Suspend user:eli, finance');
  await save(page, 'Suspend', { Role: 'banned' });
  expect(await stored()).toEqual([
    ['banned', undefined],
    ['finance', undefined],
  ]);
  await press(page, 'Lift user:eli, banned');
  await save(page, 'Lift');
  await press(page, 'Revoke user:eli, finance');
  await save(page, 'Revoke');
  expect(await stored()).toEqual([]);
  expect(await page.locator('.empty h2').innerText()).toBe('No entry matches');
});

test('members and grants are added and removed', async () => {
  const demo = await serveDemo();
  const page = await openConsole(demo, 'ada', 'members');
  await press(page, 'Add member');
  await save(page, 'Add', { Subject: 'user:zoe', Role: 'editor' });
  await visit(page, 'grants?subject=user:zoe');
  await press(page, 'Add grant');
  await save(page, 'Add', { Subject: 'user:zoe', Permission: 'posts:create', Effect: 'DENY' });
  const reason = async () =>
    (await demo.rostra.check({ subject: 'user:zoe', permission: 'posts:create', on: 'tenant:acme' })).reason;
  expect(await reason()).toBe('DIRECT_DENY');
  await press(page, 'Revoke user:zoe, posts:create');
  await save(page, 'Revoke');
  expect(await reason()).toBe('ROLE_ALLOW');
  await visit(page, 'members');
  await press(page, 'Remove user:zoe');
  await save(page, 'Remove');
  expect(await reason()).toBe('NO_RULE');
});

test('the matrix edits one rule at a time, and keeps what someone else changed meanwhile', async () => {
  const demo = await serveDemo();
  const page = await openConsole(demo, 'ada', 'roles');
  const role = (name: string) => demo.rostra.role({ name, on: 'tenant:acme' });
  await press(page, 'finance, posts:delete: No rule');
  await demo.rostra.changeRules({ name: 'finance', owner: 'tenant:acme', allow: ['comments:read'] });
  await page.getByRole('radio', { name: 'Forbid' }).check();
  await save(page, 'Save', { Condition: 'resource.amount > 5' });
  await press(page, 'finance, budget:read: Allowed');
  await page.getByRole('radio', { name: 'Remove the rule budget:read' }).check();
  await save(page, 'Save');
  await press(page, 'Edit finance');
  await demo.rostra.updateRole({ name: 'finance', owner: 'tenant:acme', level: 55 });
  await page.getByRole('checkbox', { name: 'viewer' }).check();
  await save(page, 'Save', { Name: 'treasury', Description: '' });
  expect(await role('treasury')).toMatchObject({
    level: 55,
    description: null,
    includes: ['viewer'],
    allow: [{ permission: 'budget:approve' }, { permission: 'comments:read' }],
    forbid: [{ permission: 'posts:delete', when: 'resource.amount > 5' }],
  });
  await press(page, 'Edit treasury');
  await press(page, 'Delete role');
  await save(page, 'Delete');
  expect(await role('treasury')).toBeNull();
});

test('a refusal shows the server’s reason and keeps what was typed', async () => {
  const demo = await serveDemo();
  const page = await openConsole(demo, 'ada');
  const refused = await demo.rostra
    .assignRole({ assignable: 'user:cy', role: 'viewer', on: 'tenant:acme' })
    .catch((error) => error);
  await press(page, 'Assign role');
  await answer(page, 'Assign', { Subject: 'user:cy', Role: 'viewer' });
  expect(await page.getByRole('alert').innerText()).toBe(`TENANT_MISMATCH ${refused.message}`);
  expect(await page.getByRole('dialog').getByLabel('Subject').inputValue()).toBe('user:cy');
  await press(page, 'Cancel');
  await press(page, 'Revoke user:ada, owner');
  await answer(page, 'Revoke');
  expect(await page.getByRole('alert').innerText()).toContain('LAST_HOLDER');
});

test('a dialog works from the keyboard alone, and hands the focus back', async () => {
  const page = await openConsole(await serveDemo(), 'ada');
  const focused = () =>
    page
      .locator(':focus')
      .innerText()
      .then((text) => text.trim());
  await page.keyboard.press('Tab');
  expect(await focused()).toBe('Skip to content');
  await page.keyboard.press('Enter');
  for (let tabs = 0; tabs < 20 && (await focused()) !== 'Assign role'; tabs++) {
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await page.keyboard.press('Enter');
  await page.getByRole('option', { name: /^finance/ }).waitFor({ state: 'attached' });
  await page.keyboard.type('user:bob');
  await page.keyboard.press('Tab');
  await page.keyboard.type('fin');
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Enter');
  await page.getByText('user:bob is now finance on tenant:acme.').waitFor();
  await settled(page);
  expect(await focused()).toBe('Assign role');
});
