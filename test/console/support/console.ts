import { readFile } from 'node:fs/promises';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';
import { fill } from '../../../examples/demo/data.js';
import type { ServerOptions } from '../../../src/server/settings.js';
import { openRostra } from '../../support/rostra.js';
import { serve, tokenFor } from '../../support/server.js';
import { SETTLED, launchChromium } from './chromium.js';
import { DEMO_POLICY } from './data.js';

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

export async function serveDemo(options: ServerOptions = {}) {
  const rostra = await openRostra({}, { policy: DEMO_POLICY });
  await fill(rostra);
  return { rostra, ...(await serve(rostra, options)) };
}

/**
 * Opens the console as `user:<who>`, or signed out. The test fails if the page throws, breaks its content
 * security policy, opens an alert or asks another host for anything.
 */
export async function openConsole(
  { url }: { url: string },
  who: string | null,
  address = '',
  options: BrowserContextOptions = {},
) {
  const context = await (
    await (browser ??= launchChromium())
  ).newContext({ locale: 'en-GB', timezoneId: 'Europe/Paris', ...options });
  const page = await context.newPage();
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => void (faults.push(`alert: ${dialog.message()}`), dialog.dismiss()));
  page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  page.on(
    'request',
    (request) =>
      /^(blob:|data:)/.test(request.url()) || request.url().startsWith(url) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults, faults.join()).toEqual([]);
  });
  const token = who === null ? '' : `${address.includes('?') ? '&' : '?'}token=${await tokenFor(who)}`;
  await page.goto(`${url}/console/#/${address}${token}`);
  await settled(page);
  return page;
}

export function settled(page: Page) {
  return page.locator(SETTLED).waitFor();
}

/** Loads an address afresh, as someone would who had been sent it. */
export async function visit(page: Page, address: string) {
  await page.evaluate((hash) => history.replaceState(null, '', hash), `#/${address}`);
  await page.reload();
  await settled(page);
}

export function press(page: Page, name: string | RegExp) {
  return page.getByRole('button', { name, exact: true }).click();
}

/** Fills in the open dialog by its labels, and presses a button in it. */
export async function answer(page: Page, action: string, values: Record<string, string> = {}) {
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(values)) {
    const field = dialog.locator(`label:has(> span:text-is("${label}"))`).locator('input, select');
    if (await field.evaluate(({ tagName }) => tagName === 'SELECT')) await field.selectOption(value);
    else await field.fill(value);
  }
  await dialog.getByRole('button', { name: action, exact: true }).click();
}

/** As `answer`, and waits until the page shows the write. */
export async function save(page: Page, action: string, values: Record<string, string> = {}) {
  await answer(page, action, values);
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await settled(page);
}

/** Each row of the view's table, as one line of text. */
export async function rowsOf(page: Page) {
  return (await page.locator('tbody tr').allInnerTexts()).map((row) => row.replace(/\s+/g, ' ').trim());
}

export async function downloadCsv(page: Page) {
  const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download CSV')]);
  return (await readFile(await download.path(), 'utf8')).split('\r\n').slice(0, -1);
}

/** Types a query into the explorer, and runs it from the keyboard. */
export async function runQuery(page: Page, query: string) {
  await page.getByRole('textbox', { name: 'Query' }).click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(query);
  await page.keyboard.press('ControlOrMeta+Enter');
}

export const responseOf = (page: Page) => page.getByRole('region', { name: 'Response' }).innerText();
