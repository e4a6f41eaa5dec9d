import { readdirSync, statSync } from 'node:fs';

const root = new URL('../..', import.meta.url);

/** A fresh checkout has no console yet, and an edited one has an old one. */
export async function buildConsoleIfNeeded(): Promise<void> {
  const changedAt = (path: string): number =>
    statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = readdirSync(new URL('src/console', root), { recursive: true });
  const builtAt = changedAt('dist/console/index.html');
  if (sources.some((name) => changedAt(`src/console/${name}`) > builtAt))
    await import(new URL('scripts/build-console.js', root).href);
}
