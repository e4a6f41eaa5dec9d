import assert from 'node:assert/strict';
import { interleave, line, median, ms, quantile, seeded } from './measure.js';
import * as world from './world.js';

/** The same questions on a store of 10,000 entries and on one of 1,000,000, with nothing of them in the cache. */
export default async function scale({ database }) {
  const stores = {};
  for (const [name, tenants] of [
    ['small', 50],
    ['large', 5000],
  ]) {
    stores[name] = { ...(await world.openStore(database)), tenants, random: seeded(2) };
    await world.fillTenants(stores[name], tenants);
  }
  const firstPage = (count) => (page) => assert.equal(page.nodes.length, count);
  const works = [
    [
      "A cold check's p95",
      (values) => quantile(values, 0.95),
      (rostra, asked) => rostra.check(world.checkInput(asked)),
      (decision, asked) => assert.equal(decision.allowed, asked.allowed),
    ],
    [
      "`roleablesFor`'s first page",
      median,
      (rostra, { user }) =>
        rostra.roleablesFor({ subject: `user:${user}`, permission: 'view', type: 'project' }),
      firstPage(20),
    ],
    [
      "`subjectsWith`'s first page",
      median,
      (rostra, { project }) => rostra.subjectsWith({ permission: 'view', on: `project:${project}` }),
      firstPage(100),
    ],
    [
      "A tenant's `roster`, first page",
      median,
      (rostra, { user }) => rostra.roster({ within: `tenant:${world.tenantOfUser(user)}` }),
      firstPage(100),
    ],
  ];
  const lines = [];
  for (const [work, summary, call, verify] of works) {
    const contender = ({ rostra, random, tenants }) => {
      let asked;
      return {
        run: () => call(rostra, (asked = world.question(random, tenants))),
        verify: (result) => {
          verify(result, asked);
          rostra.clearCache();
        },
      };
    };
    const { small, large } = await interleave(
      { small: contender(stores.small), large: contender(stores.large) },
      { rounds: summary === median ? 30 : 200 },
    );
    lines.push(
      line(
        `${work}: 1,000,000 entries against 10,000`,
        summary(large) / summary(small),
        { atMost: 1.5 },
        `${ms(summary(large))} against ${ms(summary(small))}`,
      ),
    );
  }
  for (const store of Object.values(stores)) await store.close();
  return lines;
}
