import { readFileSync, readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { codeOf, openRostra } from './support/rostra.js';

const folder = new URL('cases/', import.meta.url);

describe.each(readdirSync(folder))('%s', (file) => {
  const cases = parseAllDocuments(readFileSync(new URL(file, folder), 'utf8')).map((document) =>
    document.toJS(),
  );

  test.each(cases.map((each) => [each.name, each]))('%s', async (_name, { policy, steps }) => {
    const rostra = await openRostra(policy);
    const logged = async () => (await rostra.activity()).totalCount;
    for (const step of steps) {
      const { as, error, expect: expected, reason, resource, context, ...call } = step;
      const [[operation, input]] = Object.entries<any>(call);
      const actor: any = as ? rostra.session({ subject: as }) : rostra;
      const label = JSON.stringify(step);
      if (operation === 'can' || operation === 'cannot') {
        const [subject, permission, on] = input;
        const decision = await actor.check({ subject, permission, on, resource, context });
        expect(decision, label).toMatchObject({ allowed: operation === 'can', ...(reason && { reason }) });
      } else if (error) {
        const before = await logged();
        expect(await codeOf(actor[operation](input)), label).toBe(error);
        expect(await logged(), label).toBe(before);
      } else {
        const result = await actor[operation](input);
        if (expected !== undefined) expect({ result }, label).toMatchObject({ result: expected });
      }
    }
  });
});
