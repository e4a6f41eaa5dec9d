import { staleReads, type Call, type Write } from './history.js';
import { resultCode, type Server } from './server.js';
import { addTenant, switchesOf } from './world.js';

/** How long a commit whose answer was lost may still be on its way. */
const IN_DOUBT_MS = 15_000;

interface Register {
  key: string;
  set(server: Server, value: boolean): Promise<unknown>;
  get(server: Server): Promise<unknown>;
}

/** Random reads and writes that compete for few rows, with a record of what each saw. */
export class Workload {
  readonly writes: Write[] = [];
  readonly reads: Call[] = [];
  readonly broken: string[] = [];
  /** How many calls failed, by code. Refusals that the model calls for are not among them. */
  readonly failures: Record<string, number> = {};
  readonly #registers: Register[] = [];
  readonly #tenants: Awaited<ReturnType<typeof addTenant>>[] = [];

  constructor(private seed: number) {}

  random() {
    return (this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  }

  pick<Item>(items: readonly Item[]) {
    return items[Math.floor(this.random() * items.length)]!;
  }

  async setUp(server: Server, tenants: number) {
    for (let n = 0; n < tenants; n++) {
      const refs = await addTenant(server, `t${n}`, ['ada', 'bob', 'cy', 'dee']);
      this.#tenants.push(refs);
      await server.call(
        'createRoleables',
        ['x', 'y'].map((name) => ({ ref: `folder:${name}-t${n}`, parent: refs.tenant })),
      );
      await server.call('assignRole', { assignable: 'user:ada', role: 'owner', on: refs.tenant });
      for (const each of Object.values(switchesOf(refs, `t${n}`))) {
        await each.setUp(server);
        this.#registers.push({ key: each.subject, ...each });
      }
      const pair = ['user:cy', 'user:dee'].map((assignable) => ({
        assignable,
        role: 'viewer',
        on: refs.left,
      }));
      this.#registers.push({
        key: `pair-t${n}`,
        set: (to, value) => to.call(value ? 'assignRoles' : 'revokeRoles', pair),
        get: async (from) => {
          const inputs = pair.map(({ assignable, on }) => ({ subject: assignable, permission: 'read', on }));
          const [first, second] = await from.call('checkMany', inputs, { select: 'allowed' });
          return first.allowed === second.allowed ? first.allowed : 'half written';
        },
      });
    }
    for (const register of this.#registers) await this.#write(server, register, false);
  }

  async step(server: Server) {
    const roll = this.random();
    if (roll < 0.6) await this.#read(server, this.pick(this.#registers));
    else if (roll < 0.8) await this.#write(server, this.pick(this.#registers), this.random() < 0.5);
    else if (roll < 0.95) await this.#strain(server);
    else await this.#inspect(server, this.pick(this.#tenants)).catch((error) => this.count(error));
  }

  /** Takes that many steps, twelve at a time. */
  async run(servers: Server[], steps: number) {
    const work = async () => {
      while (steps-- > 0) await this.step(this.pick(servers));
    };
    await Promise.all(Array.from({ length: 12 }, work));
  }

  /** Reads everything on every server, so that no last write goes unchecked. Gives the stale reads. */
  async finish(servers: Server[]) {
    for (const server of servers) {
      for (const register of this.#registers)
        if (!(await this.#read(server, register))) this.broken.push(`${register.key} cannot be read`);
      for (const refs of this.#tenants) await this.#inspect(server, refs);
    }
    return staleReads(this.writes, this.reads);
  }

  count(error: any): false {
    if (typeof error.code !== 'string') throw error;
    this.failures[error.code] = (this.failures[error.code] ?? 0) + 1;
    return false;
  }

  async #read(server: Server, { key, get }: Register) {
    const start = performance.now();
    return get(server).then(
      (value) => this.reads.push({ key, value, start, end: performance.now() }),
      (error) => this.count(error),
    );
  }

  async #write(server: Server, { key, set }: Register, value: boolean) {
    const start = performance.now();
    const acknowledged = await set(server, value).then(
      () => true,
      (error) => this.count(error),
    );
    this.writes.push({
      key,
      value,
      start,
      end: performance.now() + (acknowledged ? 0 : IN_DOUBT_MS),
      acknowledged,
    });
  }

  /** A write that would break an invariant, if it met its opposite unguarded. */
  async #strain(server: Server) {
    const { tenant, project, team } = this.pick(this.#tenants);
    const owner = { assignable: this.pick(['user:ada', 'user:bob']), role: 'owner', on: tenant };
    const id = team.slice('team:'.length);
    const [ref, parent] = this.pick([
      [`folder:x-${id}`, `folder:y-${id}`],
      [`folder:y-${id}`, `folder:x-${id}`],
      [this.pick([`folder:x-${id}`, `folder:y-${id}`]), tenant],
    ]);
    const [operation, input, refusal] = this.pick<[string, object, string?]>([
      ['assignRole', owner],
      ['revokeRole', owner, 'LAST_HOLDER'],
      ['revokeRole', owner, 'LAST_HOLDER'],
      ['assignRole', { assignable: 'user:cy', role: this.pick(['viewer', 'editor']), on: project }],
      ['updateRoleable', { ref, parent }, 'CONFLICT'],
    ]);
    const code = await resultCode(server.call(operation, input));
    if (code !== 'OK' && code !== refusal) this.count({ code });
  }

  async #inspect(server: Server, { tenant, project }: Awaited<ReturnType<typeof addTenant>>) {
    if ((await server.entries({ on: tenant, role: 'owner' })) < 1) this.broken.push(`${tenant} has no owner`);
    if ((await server.entries({ on: project, assignable: 'user:cy' })) > 1)
      this.broken.push(`user:cy has two roles on ${project}`);
    const select = 'nodes { ref parent { ref } }';
    const { nodes } = await server.call('roleables', { within: tenant, type: 'folder' }, { select });
    if (nodes.length !== 4 || nodes.filter((node: any) => node.parent.ref !== tenant).length > 1)
      this.broken.push(`the folders of ${tenant} form a cycle`);
  }
}
