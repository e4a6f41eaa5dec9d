import { expect, test } from 'vitest';
import { openAcme, refsOf } from '../support/acme.js';
import { countStatements } from '../support/rostra.js';

const asked = { permission: 'billing', on: 'project:a' };

/** Bob and Cy each get a grant under this condition. Only Bob works in engineering. */
async function withGrants(when: string) {
  const { rostra } = await openAcme();
  await rostra.updateAssignable({ ref: 'user:bob', attributes: { team: 'engineering' } });
  await rostra.updateAssignable({ ref: 'user:cy', attributes: { team: 'sales' } });
  await rostra.grantPermissions(
    ['user:bob', 'user:cy'].map((assignable) => ({ ...asked, assignable, when })),
  );
  await rostra.subjectsWith(asked);
  return rostra;
}

test('a grant whose condition reads the subject is decided for each holder', async () => {
  const rostra = await withGrants('subject.team == "engineering"');
  for (const count of [true, false])
    expect(refsOf(await rostra.subjectsWith(asked, { count }))).toEqual(['user:bob', 'user:olga']);
});

test('the query runs again only for a condition that reads the subject, not for one that has that word', async () => {
  const input = { ...asked, context: { subject: 'tax' } };
  const costs = [];
  for (const when of ['context.subject == "tax"', 'true', 'subject.team != ""']) {
    const rostra = await withGrants(when);
    costs.push(await countStatements(rostra, () => rostra.subjectsWith(input)));
    expect(refsOf(await rostra.subjectsWith(input))).toEqual(['user:bob', 'user:cy', 'user:olga']);
  }
  const [word, plain, personal] = costs;
  // The query runs in a transaction of its own, so it is three statements.
  expect([word, personal]).toEqual([plain, plain + 3]);
});
