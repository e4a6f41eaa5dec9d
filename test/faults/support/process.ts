import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `read` gives something truthy. An error counts as "not yet". */
export async function until<Value>(what: string, read: () => Value | Promise<Value>, timeoutMs = 180_000) {
  let last: unknown;
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(25)) {
    try {
      const value = await read();
      if (value) return value;
    } catch (error) {
      last = error;
    }
  }
  throw new Error(`Gave up waiting until ${what}.`, { cause: last });
}

/** A child process, with the end of its output. */
export class Child {
  output = '';
  running = true;
  readonly exited: Promise<number | null>;
  readonly #process: ChildProcess;

  constructor(command: string, args: string[], options: SpawnOptions = {}) {
    this.#process = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    const keep = (data: unknown) => (this.output = (this.output + data).slice(-200_000));
    this.#process.stdout!.on('data', keep);
    this.#process.stderr!.on('data', keep);
    this.#process.on('error', keep);
    const kill = () => this.signal('SIGKILL');
    process.setMaxListeners(0).on('exit', kill);
    this.exited = new Promise((resolve) =>
      this.#process.on('close', (code) => {
        this.running = false;
        process.off('exit', kill);
        resolve(code);
      }),
    );
  }

  get pid() {
    return this.#process.pid!;
  }

  signal(signal: NodeJS.Signals) {
    this.#process.kill(signal);
  }

  end(signal: NodeJS.Signals = 'SIGKILL') {
    this.signal(signal);
    return this.exited;
  }

  /** Waits until `isReady`, and fails with the output if the process ends first. */
  async ready(isReady: () => unknown) {
    await until('a process has started', async () => !this.running || (await isReady()));
    if (!this.running) throw new Error(`The process exited with ${await this.exited}:\n${this.output}`);
  }
}
