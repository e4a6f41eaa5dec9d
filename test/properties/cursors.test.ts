import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { decodeCursor, encodeCursor } from '../../src/runtime/paging.js';
import { codeOf, openRostra } from '../support/rostra.js';
import { runs, timeout } from './support/dice.js';

const LENGTHS = { ref: 1, name: 1, entry: 3, grant: 3, key: 1, activity: 1, window: 3 } as const;
const KINDS = Object.keys(LENGTHS) as (keyof typeof LENGTHS)[];
const LISTS = {
  roleables: ['ref', {}],
  roleablesFor: ['ref', { subject: 'user:ada', permission: 'view', type: 'tenant' }],
  subjectsWith: ['ref', { permission: 'view', on: 'tenant:a' }],
  members: ['ref', { tenant: 'tenant:a' }],
  tenantsOf: ['ref', { subject: 'user:ada' }],
  permissions: ['name', { on: 'global' }],
  rolePermissions: ['name', { name: 'viewer', on: 'global' }],
  roster: ['entry', {}],
  grants: ['grant', {}],
  apiKeys: ['key', {}],
  activity: ['activity', {}],
} as const;

const number = fc.oneof(
  fc.nat(2000).map(String),
  fc.constantFrom('0', '00', '4294967296', '4294967297', '9'.repeat(18), '9'.repeat(19), '-1', '1e3', ''),
);
const snapshot = fc.tuple(number, number, fc.array(number, { maxLength: 2 })).map((parts) => parts.join(':'));
const part = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.constantFrom('', "'", '\\', '\0', '\t', '%', '$1', '?', 'rostra.', 'user:ada', 'tenant:a', '\ud800'),
  number,
);
const joined = (parts: readonly string[]) => Buffer.from(parts.join('\t')).toString('base64url');
const cursorLike = (kind: keyof typeof LENGTHS) =>
  fc.oneof(
    {
      weight: 4,
      arbitrary: fc
        .array(part, { minLength: LENGTHS[kind], maxLength: LENGTHS[kind] })
        .map((key) => joined([kind, ...key])),
    },
    fc
      .tuple(fc.constantFrom(...KINDS), fc.array(part, { maxLength: 4 }))
      .map(([other, key]) => joined([other, ...key])),
    fc.string({ unit: 'binary' }),
  );

let rostra: any;
beforeAll(async () => {
  rostra = await openRostra({ permissions: ['view'], roles: { viewer: { allow: ['view'] } } });
  await rostra.createTenant({ ref: 'tenant:a' });
  await rostra.addMember({ tenant: 'tenant:a', assignable: 'user:ada', role: 'viewer' });
  await rostra.grantPermission({ on: 'tenant:a', assignable: 'user:ada', permission: 'view' });
  await rostra.createApiKey({ assignable: 'service:a' });
});

test('a cursor gives back its key, to its own kind of list alone, and has one spelling', () => {
  const text = fc.string({ unit: 'grapheme' });
  const property = fc.property(
    fc.constantFrom(...KINDS),
    fc.tuple(text, text, text),
    fc.nat(),
    (kind, parts, id) => {
      const key = kind === 'activity' ? [String(id)] : parts.slice(0, LENGTHS[kind]);
      const cursor = encodeCursor(kind, key);
      expect(KINDS.map((asked) => decodeCursor(asked, cursor))).toEqual(
        KINDS.map((asked) => (asked === kind ? key : undefined)),
      );
      for (const other of [`${cursor}=`, ` ${cursor}`]) expect(decodeCursor(kind, other)).toBeUndefined();
    },
  );
  fc.assert(property, runs(600));
});

test('a list answers a made-up cursor with a page or with BAD_USER_INPUT', { timeout }, async () => {
  for (const [list, [kind, input]] of Object.entries(LISTS)) {
    const codes = new Set();
    const property = fc.asyncProperty(cursorLike(kind), async (after) => {
      const code = await codeOf(rostra[list](input, { after }));
      expect(['OK', 'BAD_USER_INPUT']).toContain(code);
      codes.add(code);
    });
    await fc.assert(property, runs(80));
    expect(codes.size, list).toBe(2);
  }
});

test('a subscription refuses a made-up cursor at once, or goes on to deliver', { timeout }, async () => {
  const plausible = fc
    .tuple(fc.integer({ min: 1, max: 300 }), fc.nat(300))
    .map(([oldest, more]) => `${oldest}:${oldest + more}:`);
  const bound = fc.oneof(snapshot, plausible);
  const window = fc
    .tuple(fc.oneof(bound, fc.constant('')), bound, number)
    .map((key) => joined(['window', ...key]));
  const resultTypes = new Set();
  const property = fc.asyncProperty(
    fc.oneof({ weight: 3, arbitrary: window }, cursorLike('window')),
    async (after) => {
      const stream = await rostra.changes({}, { after }).catch((error: any) => error.code);
      resultTypes.add(typeof stream);
      if (typeof stream === 'string') return void expect(stream).toBe('BAD_USER_INPUT');
      await rostra.logActivity({ on: 'global', action: 'ping' });
      expect((await stream.next()).value.node.id).toMatch(/^\d+$/);
      await stream.return();
    },
  );
  await fc.assert(property, runs(200));
  expect(resultTypes.size).toBe(2);
});
