import { beforeAll, describe, expect, test } from 'vitest';
import type { Rostra } from '../../src/index.js';
import { CALLER } from '../../src/library/methods.js';
import { declarations, operations } from '../../src/operations/index.js';
import { Caller, TRUSTED, type Identity } from '../../src/runtime/caller.js';
import { openExampleStore } from '../support/acme.js';
import { workerOrm } from '../support/database.js';
import { codeOf } from '../support/rostra.js';

let rostra: Rostra;
beforeAll(async () => {
  rostra = await openExampleStore();
});

/** Runs an operation in a transaction that is then rolled back, so that each example finds the same data. */
async function tryAs(identity: Identity, name: string, input: unknown) {
  const { runtime } = rostra[CALLER];
  const connection = (await workerOrm()).em.getConnection();
  const transaction = await connection.begin();
  try {
    return await codeOf((operations as any)[name](new Caller(runtime, identity, transaction), input));
  } finally {
    await connection.rollback(transaction);
  }
}

/** These need no permission, and hide in their result what the caller may not see. */
const OPEN_TO_ANY_SUBJECT = ['assignable', 'assignableRoles'];

const examples = Object.entries(declarations).flatMap(([name, { example }]) =>
  example ? { name, example } : [],
);

describe.each(examples)('the documented example of $name', ({ name, example }) => {
  test('succeeds in a trusted call', async () => {
    expect(await tryAs(TRUSTED, name, example)).toBe('OK');
  });

  test('is refused to an anonymous session and, unless it is open, to a stranger', async () => {
    expect(await tryAs({ principals: null }, name, example)).toBe('UNAUTHENTICATED');
    expect(await tryAs({ principals: [{ ref: 'user:gus' }] }, name, example)).toBe(
      OPEN_TO_ANY_SUBJECT.includes(name) ? 'OK' : 'FORBIDDEN',
    );
  });
});
