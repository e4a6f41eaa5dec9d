import axe from 'axe-core';
import type { Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { openConsole, press, serveDemo, visit } from '../support/console.js';
import { VIEWS } from '../support/data.js';

let demo: Awaited<ReturnType<typeof serveDemo>>;
beforeAll(async () => void (demo = await serveDemo()));

async function faultsOf(page: Page, where: string) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    (globalThis as any).axe.run({ preload: false, resultTypes: ['violations'] }),
  );
  const faults = violations.map(
    ({ id, nodes }: any) => `${where}: ${id} at ${nodes[0].target}: ${nodes[0].failureSummary}`,
  );
  const overflows = await page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  return overflows ? [...faults, `${where} scrolls sideways`] : faults;
}

test.each([
  ['light', 1280],
  ['dark', 1280],
  ['light', 360],
] as const)(
  'every view and dialog passes axe in %s, %d pixels wide',
  { timeout: 600_000 },
  async (colorScheme, width) => {
    const page = await openConsole(demo, 'ada', '', { colorScheme, viewport: { width, height: 800 } });
    const faults: string[] = [];
    const states = { ...VIEWS, empty: 'explain', refused: 'roles?on=tenant:globex' };
    const dialogs: Record<string, (string | RegExp)[]> = {
      roster: ['Assign role', 'Revoke user:bob, viewer'],
      members: ['Add member'],
      grants: ['Add grant'],
      matrix: ['Edit finance', /^finance, budget:approve/],
    };
    for (const [name, address] of Object.entries(states)) {
      await visit(page, address);
      faults.push(...(await faultsOf(page, name)));
      for (const button of dialogs[name] ?? []) {
        await press(page, button);
        faults.push(...(await faultsOf(page, String(button))));
        await press(page, 'Cancel');
      }
    }
    if (width < 900) {
      await press(page, 'Scopes');
      faults.push(...(await faultsOf(page, 'menu')));
    }
    await press(page, 'Sign out');
    faults.push(...(await faultsOf(page, 'sign-in')));
    expect(faults, faults.join()).toEqual([]);
  },
);

test('the theme follows the system until the viewer picks the other, which is remembered', async () => {
  const page = await openConsole(demo, 'ada', '', { colorScheme: 'dark' });
  const isDark = () =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)) < 128);
  expect(await isDark()).toBe(true);
  await press(page, 'Light or dark');
  await visit(page, 'roster');
  expect(await isDark()).toBe(false);
});
