import assert from 'node:assert/strict';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { execute, parse } from 'graphql';
import { directiveTypeDefs } from '../../dist/index.js';
import { listPeers } from './list-peers.js';
import { interleave, line, median, ms, range, times } from './measure.js';
import { PERMISSIONS, openStore } from './world.js';

const open = ['id', 'name', 'status', 'owner', 'created'];
const guarded = PERMISSIONS;
const document = parse(`{ rows { ${[...open, ...guarded].join(' ')} } }`);
const rows = range(1000, (n) => Object.fromEntries([...open, ...guarded].map((field) => [field, String(n)])));

function schemaWith(guardOf) {
  const typeDefs = `type Query { rows: [Row] }
    type Row @roleable(ref: "project:{self.id}") {
      ${open.map((field) => `${field}: String`).join(' ')}
      ${guarded.map((field) => `${field}: String ${guardOf(field)}`).join(' ')}
    }`;
  return makeExecutableSchema({
    typeDefs: [directiveTypeDefs, typeDefs],
    resolvers: { Query: { rows: () => rows } },
  });
}

function expecting(isAllowed, errorCount) {
  return ({ data, errors = [] }) => {
    assert.equal(errors.length, errorCount);
    assert.equal(data.rows.length, rows.length);
    data.rows.forEach((row, n) =>
      assert.ok(guarded.every((field) => row[field] === (isAllowed(n) ? row.id : null))),
    );
  };
}

/**
 * Times the contenders as a server that has been up for a minute runs them. Code that runs once for each request
 * is compiled only after thousands of requests, so each first answers that many with a list of ten.
 */
async function whenWarm(contenders, plan) {
  const rest = rows.splice(10);
  for (const { run } of Object.values(contenders)) for (let n = 0; n < 3000; n++) await run();
  rows.push(...rest);
  return interleave(contenders, plan);
}

/** A list of 1,000 rows with ten fields. Five are guarded, each by its own permission, held by an entry on each row. */
export default async function lists({ database }) {
  const store = await openStore(database);
  const { rostra } = store;
  await rostra.createTenant({ ref: 'tenant:t' });
  await rostra.createRoleables(rows.map(({ id }) => ({ ref: `project:${id}`, parent: 'tenant:t' })));
  const cases = [
    {
      work: 'all allowed',
      subject: 'user:all',
      isAllowed: () => true,
      onDeny: 'ERROR',
      errors: 0,
      atMost: 1.5,
    },
    {
      work: 'half denied, with `OMIT`',
      subject: 'user:half',
      isAllowed: (n) => n % 2 === 0,
      onDeny: 'OMIT',
      errors: 0,
      atMost: 1.5,
    },
    {
      work: 'half denied, with 2,500 errors',
      subject: 'user:half',
      isAllowed: (n) => n % 2 === 0,
      onDeny: 'ERROR',
      errors: 2500,
      atMost: 7,
    },
  ];
  const plain = schemaWith(() => '');
  const lines = [];
  for (const { work, subject, isAllowed, onDeny, errors, atMost } of cases) {
    await rostra.addMember({ tenant: 'tenant:t', assignable: subject });
    await rostra.assignRoles(
      rows
        .filter((_, n) => isAllowed(n))
        .map(({ id }) => ({ assignable: subject, role: 'owner', on: `project:${id}` })),
    );
    const unprotected = schemaWith((field) => `@hasPermission(name: "${field}", onDeny: ${onDeny})`);
    const runOn =
      (instance, schema = instance.protect(unprotected)) =>
      () =>
        execute({ schema, document, contextValue: { authz: instance.session({ subject }) } });
    const verify = expecting(isAllowed, errors);
    const base = { run: () => execute({ schema: plain, document }), verify: expecting(() => true, 0) };
    const measured = await whenWarm(
      { base, rostra: { run: runOn(rostra), verify } },
      { rounds: 60, warmUp: 10 },
    );

    const held = new Map(rows.map(({ id }, n) => [id, new Set(isAllowed(n) ? guarded : [])]));
    const peers = Object.entries(
      listPeers({ schema: plain, rows, guarded, open, may: (row, field) => held.get(row.id).has(field) }),
    );
    // No peer can omit silently, and graphql-authz fails the whole request at its first no.
    const able = peers.filter(([name]) => onDeny === 'ERROR' && (errors === 0 || name !== 'graphql-authz'));
    const contenders = Object.fromEntries(
      able.map(([name, run]) => [name, { run: () => run(document), verify, runs: 2 }]),
    );
    const { base: peerBase, ...ofPeers } = await whenWarm({ base, ...contenders }, { rounds: 5, warmUp: 2 });

    const others = Object.entries(ofPeers).map(
      ([name, values]) => `; ${name} ${times(median(values) / median(peerBase))}`,
    );
    const details = `${ms(median(measured.rostra))} against ${ms(median(measured.base))} unguarded${others.join('')}`;
    lines.push(
      line(
        `A list of 1,000 rows, ${work}`,
        median(measured.rostra) / median(measured.base),
        { atMost },
        details,
      ),
    );
    if (errors > 0) {
      const [cold, warm] = await store.statements((counted) => runOn(counted)());
      lines.push(line('SQL statements for that list, cold', cold, { atMost: 3, show: String }, ''));
      lines.push(line('SQL statements for that list, warm', warm, { atMost: 1, show: String }, ''));
    }
  }
  await store.close();
  return lines;
}
