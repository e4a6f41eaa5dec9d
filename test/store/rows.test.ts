import { expect, test } from 'vitest';
import { openRostra, openTwin } from '../support/rostra.js';

const ODD = ['NULL', 'null', 'a,b', '{a}', '"a"', 'a\\', 'a\\"b', "a'b", 'a b', '$1', 'é😀'];

test.each([
  ['one row', (texts: string[]) => texts.map((text) => [text])],
  ['many rows', (texts: string[]) => [texts]],
])(
  "text that looks like PostgreSQL's array syntax is stored as it is, in a write of %s",
  async (_size, split) => {
    const rostra = await openRostra({ types: { doc: {}, NULL: {} }, permissions: ['read'] });
    await rostra.createTenant({ ref: 'tenant:t' });
    for (const texts of split(ODD)) {
      await rostra.createRoleables(
        texts.flatMap((text) => [
          { ref: `doc:${text}`, parent: 'tenant:t', attributes: { [text]: [text, null] } },
          { ref: `NULL:${text}`, parent: `doc:${text}` },
        ]),
      );
      await rostra.createRoles(
        texts.map((text) => ({ name: 'clerk', owner: `doc:${text}`, title: text, types: ['NULL'] })),
      );
    }
    const twin = await openTwin(rostra);
    for (const text of ODD) {
      expect(await twin.roleable({ ref: `NULL:${text}` })).toMatchObject({
        parent: { ref: `doc:${text}`, attributes: { [text]: [text, null] } },
      });
      expect(await twin.role({ name: 'clerk', on: `doc:${text}` })).toMatchObject({
        title: text,
        types: ['NULL'],
      });
    }
  },
);
