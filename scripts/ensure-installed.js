// Lets `npm start` and `npm test` work on a fresh clone, with no separate install step.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const root = new URL('..', import.meta.url);
if (!existsSync(new URL('node_modules/.package-lock.json', root))) {
  const { status } = spawnSync(
    'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error',
    {
      cwd: root,
      shell: true,
      stdio: 'inherit',
    },
  );
  process.exit(status ?? 1);
}
