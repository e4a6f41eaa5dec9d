// `npm start`: `rostra serve` with a demo policy, demo data and generated secrets. It takes the same flags.
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { addServeFlags, type ServeFlags } from '../../src/cli/commands/serve/flags.js';
import { runServer } from '../../src/cli/commands/serve/run.js';
import { run } from '../../src/cli/run.js';
import { buildConsoleIfNeeded } from './console.js';
import { fill } from './data.js';
import { welcome } from './welcome.js';

const FOLDER = '.rostra';

/** Points to a generated secret, unless the environment has one. */
function provide(env: NodeJS.ProcessEnv, name: string, file: string): void {
  if (env[name] !== undefined || env[`${name}_FILE`] !== undefined) return;
  const path = (env[`${name}_FILE`] = join(FOLDER, file));
  if (!existsSync(path))
    writeFileSync(path, `${randomBytes(32).toString('hex')}\n`, { mode: 0o600, flag: 'wx' });
}

async function start(flags: ServeFlags): Promise<void> {
  mkdirSync(FOLDER, { recursive: true, mode: 0o700 });
  const env = { ...process.env };
  provide(env, 'ROSTRA_JWT_SECRET', 'jwt-secret');
  provide(env, 'ROSTRA_ADMIN_KEY', 'admin-key');
  // A ROSTRA_DATABASE that was left in the shell must not receive the demo's users, one of whom has bypass.
  const database = join(FOLDER, 'database');
  const policy = fileURLToPath(new URL('rostra.yaml', import.meta.url));
  if (!existsSync(database)) console.log('Creating the embedded database, which takes a few seconds.');
  if (flags.console !== false) await buildConsoleIfNeeded();

  await runServer(
    { ...flags, policy, database },
    {
      env,
      async prepare(rostra) {
        const filled = { action: 'demo.filled', on: 'global' };
        if ((await rostra.activity({ action: filled.action })).nodes.length > 0) return;
        await fill(rostra);
        await rostra.logActivity(filled);
      },
      ready: async ({ url }, settings) => console.log(await welcome(url, settings, FOLDER)),
    },
  );
}

const program = addServeFlags(new Command('npm start --')).action(start);
await run(program.setOptionValueWithSource('logLevel', 'warn', 'default'));
