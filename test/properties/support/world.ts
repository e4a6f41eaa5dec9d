import { expect } from 'vitest';
import { Rostra, RostraError } from '../../../src/index.js';
import { declarations } from '../../../src/operations/index.js';
import { emptyStore, sql } from '../../support/database.js';
import { HOUR, START } from '../reference/conditions.js';
import { WriteError } from '../reference/rules.js';
import { stateAt, emptyState, roleById, type State } from '../reference/state.js';
import { write, type Call } from '../reference/write.js';
import { founding, someCall } from './calls.js';
import type { Dice } from './dice.js';
import { TENANCIES, somePolicy } from './policies.js';

const SHARED_CODES = ['BAD_USER_INPUT', 'FORBIDDEN', 'ACCOUNT_SUSPENDED'];
const TENANCY_CODES = ['ASSIGNABLE_NO_TENANT', 'TENANT_MISMATCH', 'ROLEABLE_NO_TENANT'];

/** Two instances on one store, and the reference model beside them. */
export class World {
  state: State;
  readonly instances: Rostra[] = [];
  readonly story: unknown[] = [];

  constructor(
    readonly dice: Dice,
    policy: object,
  ) {
    this.state = emptyState(policy, START);
    this.story.push({ policy });
  }

  get any() {
    return this.dice.pick(this.instances);
  }

  /** Sometimes moves the clock on: to an hour, where things expire, or to just before one. */
  tick(percent: number) {
    if (!this.dice.chance(percent)) return;
    const next = (Math.floor(this.state.now / HOUR) + 1) * HOUR - this.dice.below(2);
    this.state = stateAt(this.state, next);
    this.story.push({ clock: new Date(next) });
  }

  /** Makes the call on both sides, and gives its code. Only a session may refuse what the reference accepts. */
  async call(call: Call) {
    const expected = write(this.state, call);
    const target: any = call.as ? this.any.session({ subject: call.as }) : this.any;
    const { result, error } = await target[call.method](call.input).then(
      (result: any) => ({ result }),
      (error: any) => ({ error }),
    );
    const code: string = error?.code ?? 'OK';
    this.story.push({ ...call, code, message: error?.message });
    if (error && (!(error instanceof RostraError) || code === 'UNAVAILABLE')) throw error;
    const documented = Object.keys((declarations as any)[call.method].throws ?? {});
    expect(['OK', ...SHARED_CODES, ...documented], `the codes that ${call.method} documents`).toContain(code);
    if (expected instanceof WriteError) {
      expect(code, `the reference says ${expected.message}`).not.toBe('OK');
      if (
        [code, expected.message].every((one) => TENANCY_CODES.includes(one)) &&
        !Array.isArray(call.input)
      ) {
        expect(code).toBe(expected.message);
      }
    } else if (error) {
      expect(call.as ? ['FORBIDDEN', 'ACCOUNT_SUSPENDED', 'ESCALATION'] : ['OK']).toContain(code);
    } else {
      const rows = (s: State) => s.entries.length + s.grants.length;
      if (result.removed !== undefined) expect(result.removed).toBe(rows(this.state) - rows(expected));
      this.state = expected;
    }
    return code;
  }

  async found() {
    for (const method of founding(this.state)) await this.call(someCall(this.dice, this.state, method));
  }

  /** The stored entries and grants are the reference's. */
  async expectSameRows() {
    const s = this.state;
    const all = [{ within: 'global' }, { first: 1000, count: false }] as const;
    const commonFields = (row: any) => [
      row.assignable.ref ?? row.assignable,
      row.on,
      row.until ?? row.expiresAt?.getTime() ?? Infinity,
    ];
    const entry = (row: any, role: any) =>
      [...commonFields(row), role.name, role.owner, role.level].join(' ');
    const grant = (row: any) => [...commonFields(row), row.permission, row.effect, row.when].join(' ');
    const [roster, grants] = await Promise.all([this.any.roster(...all), this.any.grants(...all)]);
    expect([...roster.nodes.map((row) => entry(row, row.role)), ...grants.nodes.map(grant)].sort()).toEqual(
      [...s.entries.map((row) => entry(row, roleById(s, row.role))), ...s.grants.map(grant)].sort(),
    );
  }
}

/** Gives a way to run one story after another, each on an emptied store and in the next tenancy mode. */
export async function worlds() {
  const store = await emptyStore();
  let count = 0;
  return async (dice: Dice, story: (world: World) => Promise<void>) => {
    const policy = somePolicy(dice, TENANCIES[count++ % 4] ?? 'strict');
    const world = new World(dice, policy);
    try {
      for (const cacheMegabytes of [128, dice.pick([128, 128, 0.01, 0.002, 0])]) {
        const clock = () => new Date(world.state.now);
        world.instances.push(await Rostra.open({ ...store, policy, clock, cacheMegabytes, poolSize: 2 }));
      }
      await story(world);
    } catch (cause) {
      throw new Error(`After:\n${world.story.map((step) => JSON.stringify(step)).join('\n')}`, { cause });
    } finally {
      for (const rostra of world.instances) await rostra.close();
      await sql(`drop schema if exists ${store.schema} cascade`);
    }
  };
}
