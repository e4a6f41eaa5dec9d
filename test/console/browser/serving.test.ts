import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { buildConsoleIfNeeded } from '../../../examples/demo/console.js';
import { welcome } from '../../../examples/demo/welcome.js';
import { resolveServerSettings } from '../../../src/server/settings.js';
import { ADMIN_KEY, JWT_SECRET, serve, tokenFor } from '../../support/server.js';
import { openConsole, press, rowsOf, serveDemo, settled } from '../support/console.js';

let demo: Awaited<ReturnType<typeof serveDemo>>;
beforeAll(async () => void (demo = await serveDemo()));

test('the page comes with a strict policy, and only the console’s own files are served', async () => {
  const { headers } = await fetch(`${demo.url}/console`);
  expect(headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self';/,
  );
  expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
  expect(headers.get('cache-control')).toBe('no-cache');
  for (const path of ['nothing.js', '..%2F..%2Fpackage.json', 'constructor'])
    expect((await fetch(`${demo.url}/console/${path}`)).status).toBe(404);
  const plain = await fetch(`${demo.url}/console/`, { headers: { 'accept-encoding': 'gzip;q=0' } });
  expect(plain.headers.get('content-encoding')).toBeNull();
});

test('a setting turns it off', async () => {
  const { url } = await serve(demo.rostra, { console: false });
  for (const path of ['/console', '/console/']) expect((await fetch(url + path)).status).toBe(404);
});

test('the first page loads under 250 KB of compressed script, and the explorer’s comes later', async () => {
  const page = await openConsole(demo, 'ada');
  const scripts = () =>
    page.evaluate(() =>
      (performance.getEntriesByType('resource') as any[])
        .filter(({ name }) => name.endsWith('.js'))
        .reduce((sum, file) => sum + file.encodedBodySize, 0),
    );
  const first = await scripts();
  expect(first).toBeGreaterThan(0);
  expect(first).toBeLessThan(250_000);
  await page.getByRole('link', { name: 'Explorer' }).click();
  await page.getByRole('textbox', { name: 'Query' }).waitFor();
  expect(await scripts()).toBeGreaterThan(2 * first);
});

test('a link’s token leaves the address at once, and reaches no URL, log or lasting storage', async () => {
  const token = await tokenFor('ada');
  const page = await openConsole(demo, null);
  const urls: string[] = [];
  page.on('request', (request) => urls.push(request.url()));
  page.on('websocket', (socket) => urls.push(socket.url()));
  await page.goto(`${demo.url}/console#token=${token}`);
  await page.getByRole('link', { name: 'Activity' }).click();
  await page.getByText('Live', { exact: true }).waitFor();
  await page.goBack();
  expect(page.url()).toBe(`${demo.url}/console/#/roster?on=tenant:acme`);
  const lasting = await page.evaluate(() => JSON.stringify([localStorage, document.cookie]));
  expect(JSON.stringify([urls.map((url) => url.split('#')[0]), demo.logs, lasting])).not.toContain(token);

  await page.reload();
  await press(page, 'Sign out');
  await page.getByLabel('Token or key').waitFor();
  await page.reload();
  expect(await page.locator('h1').innerText()).toBe('Sign in');
});

test('signing in says why a token is refused, and the operator’s key opens everything', async () => {
  const page = await openConsole(demo, null, 'roster?on=global');
  const signIn = (token: string) =>
    page
      .getByLabel('Token or key')
      .fill(token)
      .then(() => press(page, 'Sign in'));
  const expired = await tokenFor('ada', { exp: 1 });
  await signIn(expired);
  expect(await page.getByRole('alert').innerText()).toBe(
    (await demo.ask(expired, '{ viewer { ref } }')).errors![0].message,
  );
  await signIn('clé…');
  await page.getByText('That is not a token').waitFor();
  await signIn(ADMIN_KEY);
  await page.getByText('Operator').waitFor();
  await settled(page);
  expect(await rowsOf(page)).toEqual(['user:root root Here Never Suspend Change Revoke']);
});

test('a view that cannot reach the server says so, and can try again', async () => {
  const page = await openConsole(demo, 'ada');
  await page.context().setOffline(true);
  await page.getByRole('link', { name: 'Members' }).click();
  expect(await page.getByRole('alert').innerText()).toContain('The server cannot be reached.');
  await page.context().setOffline(false);
  await press(page, 'Try again');
  await expect.poll(() => rowsOf(page)).toContain('user:bob Roles Remove');
});

test('the links that the demo prints open it as ada and as bob', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-demo-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await buildConsoleIfNeeded();
  const text = await welcome(demo.url, resolveServerSettings({ jwtSecret: JWT_SECRET }), folder);
  const links = text.match(/\S+#token=\S+/g)!;
  const page = await openConsole(demo, null);
  for (const [index, who] of ['user:ada', 'user:bob'].entries()) {
    await page.goto(links[index]!);
    await expect.poll(() => page.locator('.who').allInnerTexts()).toEqual([who]);
  }
});
