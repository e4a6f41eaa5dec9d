import { beforeAll, expect, test } from 'vitest';
import { downloadCsv, openConsole, press, rowsOf, serveDemo, visit } from '../support/console.js';
import { VIEWS, crowd } from '../support/data.js';

const PAGE = 25;

let demo: Awaited<ReturnType<typeof serveDemo>>;
beforeAll(async () => {
  demo = await serveDemo();
  await crowd(demo.rostra, { entries: 1200, permissions: 300, projects: 100 });
});

const longestList = (value: unknown): number =>
  typeof value === 'object' && value !== null
    ? Math.max(Array.isArray(value) ? value.length : 0, ...Object.values(value).map(longestList))
    : 0;

test('each view asks for and draws only a page', async () => {
  const page = await openConsole(demo, 'ada');
  const lengths: number[] = [];
  await page.route('**/graphql', async (route) => {
    const response = await route.fetch();
    const { data } = await response.json();
    if (!data.__schema) lengths.push(longestList(data));
    await route.fulfill({ response });
  });
  for (const [name, address] of Object.entries(VIEWS)) {
    await visit(page, address);
    expect(Math.max(...lengths.splice(0)), name).toBe(PAGE);
    expect(await page.locator('tbody tr').count(), name).toBe(/explain|explorer/.test(name) ? 0 : PAGE);
    expect(await page.locator('.tree a').count(), name).toBe(1 + PAGE);
  }
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

test('pages go forwards and back, and a link names its page', async () => {
  const page = await openConsole(demo, 'ada', VIEWS.members);
  const members = (await demo.rostra.members({ tenant: 'tenant:acme' })).nodes;
  const shows = (index: number) =>
    expect.poll(async () => (await rowsOf(page))[0]).toBe(`${members[index]!.ref} Roles Remove`);
  const follow = (name: string) => page.getByRole('link', { name }).click();
  await follow('Next');
  await shows(PAGE);
  await follow('Next');
  await shows(2 * PAGE);
  await follow('Previous');
  await shows(PAGE);
  await page.reload();
  await shows(PAGE);
  await follow('First page');
  await shows(0);
  await press(page, 'Show more');
  await expect.poll(() => page.locator('.tree a').count()).toBe(1 + 2 * PAGE);
});

test('a CSV has every page', async () => {
  const page = await openConsole(demo, 'ada', VIEWS['review of a permission']);
  const { totalCount } = await demo.rostra.subjectsWith({ permission: 'posts:read', on: 'project:website' });
  expect(totalCount).toBeGreaterThan(600);
  expect(await downloadCsv(page)).toHaveLength(1 + totalCount);
  await visit(page, VIEWS['review of a subject']);
  const { nodes } = await demo.rostra.accessOf({ subject: 'user:ada' }, { first: 1000 });
  expect(await downloadCsv(page)).toHaveLength(
    nodes.reduce((sum, { permissionCount }) => sum + permissionCount, 1),
  );
});
