import { expect, test } from 'vitest';
import { downloadCsv, openConsole, press, save, serveDemo, visit } from '../support/console.js';

const MARKUP = `<img src=x onerror=alert(1)>"'&amp;?a=b#%+</script>${'w'.repeat(40)}`;

test('markup in every name, title and id stays text, fits a phone, and survives links', async () => {
  const demo = await serveDemo();
  const { rostra } = demo;
  const [tenant, team, subject] = ['tenant', 'team', 'user'].map((type) => `${type}:${MARKUP}`) as [
    string,
    string,
    string,
  ];
  const [role, permission, when] = [
    `=${MARKUP}`,
    `@${MARKUP}`,
    `subject.id != ${JSON.stringify(`x${MARKUP}`)}`,
  ];
  const words = { title: MARKUP, description: MARKUP };
  await rostra.createTenant({
    ref: tenant,
    slug: 'odd',
    name: MARKUP,
    parent: 'tenant:acme',
    attributes: { [MARKUP]: MARKUP },
  });
  await rostra.createRoleable({ ref: team, parent: tenant });
  await rostra.createPermission({ name: permission, owner: tenant, ...words });
  await rostra.createRole({ name: role, owner: tenant, allow: [{ permission, when }], ...words });
  await rostra.addMember({ tenant, assignable: subject, role: 'owner' });
  await rostra.addMember({ tenant, assignable: `${subject}2` });
  await rostra.assignRoles([
    { assignable: team, role, on: tenant },
    { assignable: `${subject}2`, role: 'viewer', on: team },
  ]);
  await rostra.grantPermission({ assignable: subject, permission, on: tenant, when });
  await rostra.logActivity({
    on: tenant,
    action: MARKUP,
    actor: subject,
    target: team,
    data: { [MARKUP]: MARKUP },
  });

  const page = await openConsole(demo, MARKUP, '', { viewport: { width: 360, height: 740 } });
  const at = (view: string, params = {}) => `${view}?${new URLSearchParams({ on: tenant, ...params })}`;
  const request = { subject: `${subject}2`, permission };
  for (const address of [
    ...['roster', 'members', 'grants', 'roles', 'activity', 'explorer'].map((view) => at(view)),
    at('explain', request),
    at('review', request),
    at('review', { by: 'permission', permission }),
    at('roster', { subject: MARKUP }),
  ]) {
    await visit(page, address);
    const shown = page.locator('.view').getByText('<img src=x onerror=alert(1)>').filter({ visible: true });
    expect(await shown.count(), address).toBeGreaterThan(0);
    expect(await page.locator('h1').innerText()).toBe(MARKUP);
    expect(await page.locator('#app :is(img, script)').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), address).toBe(360);
  }

  await visit(page, at('review', { by: 'permission', permission }));
  const quoted = MARKUP.replaceAll('"', '""');
  expect((await downloadCsv(page))[2]).toContain(`"'@${quoted}","'=${quoted}"`);
  await page.getByRole('link', { name: `Explain ${subject}2` }).click();
  expect(await page.locator('.verdict h2').innerText()).toBe('Allowed');

  await visit(page, at('roster'));
  await press(page, `Revoke ${team}, ${role}`);
  await save(page, 'Revoke');
  expect((await rostra.roster({ assignable: team })).nodes).toEqual([]);
});
