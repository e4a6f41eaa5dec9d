import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { freePort } from '../../scripts/postgres.js';
import { PERMISSIONS, ROLES, policy } from './world.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Starts a server on a free loopback port, in a folder of its own, and waits until `probe` answers. */
async function start(probe, commandFor) {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-bench-'));
  const port = await freePort();
  const [command, args, env] = await commandFor(port, folder);
  const child = spawn(command, args, {
    cwd: folder,
    env: { PATH: process.env.PATH, NODE_ENV: 'production', ...env },
    stdio: 'ignore',
  });
  const kill = () => child.kill('SIGKILL');
  process.on('exit', kill);
  const url = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await fetch(url + probe).catch(() => {})); tries++) {
    if (tries === 600 || child.exitCode !== null) throw new Error(`${command} did not start.`);
    await sleep(100);
  }
  const stop = async () => {
    process.off('exit', kill);
    child.kill();
    await once(child, 'exit');
    rmSync(folder, { recursive: true });
  };
  return { url, pid: child.pid, stop };
}

/** With its defaults, but for the rate limit and the log of each request, which the peers do not have either. */
export function startRostra(database, schema) {
  return start('/readyz', (port, folder) => {
    writeFileSync(join(folder, 'rostra.yaml'), JSON.stringify(policy));
    const flags = [
      '--port',
      port,
      '--database',
      database,
      '--schema',
      schema,
      '--log-level',
      'warn',
      '--max-rate',
      '0',
    ];
    return [
      process.execPath,
      [here('../../dist/cli/main.js'), 'serve', ...flags],
      { ROSTRA_ADMIN_KEY: randomBytes(32).toString('hex') },
    ];
  });
}

export function startBareApollo() {
  return start('/', (port) => [process.execPath, [here('bare-apollo.js'), port]]);
}

/** Cerbos stores no roles: each request carries the subject's, so it is spared the look-up. */
export function startCerbos() {
  const binary = join(
    dirname(createRequire(import.meta.url).resolve('@cerbos/cerbos-linux-x64')),
    'cerbos-linux-x64',
  );
  const rules = ROLES.map((role, n) => ({
    actions: PERMISSIONS.slice(0, n + 1),
    effect: 'EFFECT_ALLOW',
    roles: [role],
    condition: {
      match: { expr: `P.attr.tenant == [R.attr.tenant, "${role}"] || P.attr.project == [R.id, "${role}"]` },
    },
  }));
  return start('/_cerbos/health', async (port, folder) => {
    const directory = join(folder, 'policies');
    mkdirSync(directory);
    const resourcePolicy = { version: 'default', resource: 'project', rules };
    writeFileSync(
      join(directory, 'project.json'),
      JSON.stringify({ apiVersion: 'api.cerbos.dev/v1', resourcePolicy }),
    );
    const config = {
      server: {
        httpListenAddr: `127.0.0.1:${port}`,
        grpcListenAddr: `127.0.0.1:${await freePort()}`,
        metricsEnabled: false,
        apiExplorerEnabled: false,
      },
      storage: { driver: 'disk', disk: { directory, watchForChanges: false } },
      telemetry: { disabled: true },
      audit: { enabled: false },
    };
    writeFileSync(join(folder, 'cerbos.yaml'), JSON.stringify(config));
    return [
      binary,
      ['server', '--config=cerbos.yaml', '--log-level=error'],
      { CERBOS_NO_TELEMETRY: '1', DO_NOT_TRACK: '1' },
    ];
  });
}
