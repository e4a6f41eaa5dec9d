// Starts a throwaway PostgreSQL on loopback, from the programs in `pg_config --bindir`.
// As a command, it runs another with ROSTRA_TEST_DATABASE set: node scripts/postgres.js npm test
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, chownSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

/** The folder of PostgreSQL's server programs, or undefined where they are not installed. */
export function postgresBin() {
  try {
    const bin = execFileSync('pg_config', ['--bindir'], { encoding: 'utf8', stdio: 'pipe' }).trim();
    execFileSync(join(bin, 'initdb'), ['--version'], { stdio: 'ignore' });
    return bin;
  } catch {
    return undefined;
  }
}

/** PostgreSQL and PgBouncer refuse to run as root. These `spawn` options name another user where needed. */
export function unprivileged() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag, user) => Number(execFileSync('id', [flag, user], { encoding: 'utf8', stdio: 'pipe' }));
  try {
    return { uid: id('-u', 'postgres'), gid: id('-g', 'postgres') };
  } catch {
    return { uid: id('-u', 'nobody'), gid: id('-g', 'nobody') };
  }
}

/** Dying of a signal runs no `exit` listener, and would leave the server behind. */
function exitUnlessHandled(signal) {
  if (process.listenerCount(signal) === 1) process.exit(128 + constants.signals[signal]);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/**
 * `settings` are lines of postgresql.conf. `standbyOf` makes it a streaming standby of another one.
 * `prepare(server)` runs before the first start. It is removed by `close()`, or when this process exits.
 *
 * @param {{ settings?: Record<string, string | number>, standbyOf?: { port: number }, prepare?: Function }} [options]
 */
export async function startPostgres({ settings = {}, standbyOf, prepare } = {}) {
  const bin = postgresBin();
  if (!bin) throw new Error("PostgreSQL's server is not installed: `pg_config --bindir` must hold initdb.");
  const user = unprivileged();
  const folder = mkdtempSync(join(tmpdir(), 'rostra-postgres-'));
  if (user.uid !== undefined) chownSync(folder, user.uid, user.gid);
  const data = join(folder, 'data');
  const log = join(folder, 'log');
  const port = await freePort();
  const options = { ...user, cwd: folder };

  /** Runs one of PostgreSQL's programs, as the server's user. */
  const run = (program, ...args) => promisify(execFile)(join(bin, program), args, options);
  const control = (...args) => run('pg_ctl', '--pgdata', data, '--wait', '--log', log, ...args);
  const close = () => {
    process.off('exit', close);
    try {
      execFileSync(join(bin, 'pg_ctl'), ['-D', data, '-m', 'immediate', 'stop'], {
        ...options,
        stdio: 'ignore',
      });
    } catch {
      // It was not running.
    }
    rmSync(folder, { recursive: true, force: true });
  };
  process.on('exit', close);
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.off(signal, exitUnlessHandled).on(signal, exitUnlessHandled);

  const server = {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    port,
    folder,
    data,
    run,
    close,
    pid: () => Number(readFileSync(join(data, 'postmaster.pid'), 'utf8').split('\n')[0]),
    start: () =>
      control('start').catch((cause) => {
        throw new Error(`PostgreSQL did not start:\n${readFileSync(log, 'utf8')}`, { cause });
      }),
    /** `immediate` is a crash. The data stays, and `start` brings it back on the same port. */
    stop: (mode = 'fast') => control('--mode', mode, 'stop'),
    promote: () => control('promote'),
  };
  try {
    const common = ['--pgdata', data, '--username', 'postgres', '--no-sync'];
    if (standbyOf) {
      const source = ['--host', '127.0.0.1', '--port', String(standbyOf.port)];
      await run('pg_basebackup', ...common, ...source, '--checkpoint=fast', '--write-recovery-conf');
    } else {
      await run('initdb', ...common, '--auth=trust', '--encoding=UTF8', '--locale=C');
    }
    const lines = Object.entries({
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      port,
      ...settings,
    });
    appendFileSync(
      join(data, 'postgresql.conf'),
      lines.map(([name, value]) => `${name} = '${value}'\n`).join(''),
    );
    await prepare?.(server);
    await server.start();
  } catch (error) {
    close();
    throw error;
  }
  return server;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [command, ...args] = process.argv.slice(2);
  if (!command) throw new Error('Give a command to run, such as: node scripts/postgres.js npm test');
  const { url } = await startPostgres();
  const child = spawn(command, args, {
    stdio: 'inherit',
    env: { ...process.env, ROSTRA_TEST_DATABASE: url },
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  process.exitCode = (await once(child, 'exit'))[0] ?? 1;
}
