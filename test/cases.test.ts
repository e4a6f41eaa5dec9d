import { fileURLToPath } from 'node:url';
import { getNamedType, graphql, isObjectType, isRequiredArgument, type GraphQLOutputType } from 'graphql';
import { describe, expect, test } from 'vitest';
import { readCases } from '../src/cli/commands/test/read-cases.js';
import { runCase, type StepRunner } from '../src/cli/commands/test/run-cases.js';
import { ScratchStore } from '../src/cli/commands/test/scratch-store.js';
import { RostraError, type ErrorCode } from '../src/index.js';
import { CALLER } from '../src/library/methods.js';
import { Session } from '../src/library/session.js';
import { cleanUp, emptyStore } from './support/database.js';

const cases = await readCases([fileURLToPath(new URL('cases', import.meta.url))], '');
const scratch = await ScratchStore.open((await emptyStore()).database);
cleanUp(() => scratch.close());

/** The fields that a step expects something of, and no more: others may need rights of their own. */
function selection(type: GraphQLOutputType, expected: unknown): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return '';
  const items = [expected ?? {}].flat() as Record<string, unknown>[];
  const fields = Object.values(named.getFields()).filter(
    ({ name, args }) => items.some((item) => name in item) && !args.some(isRequiredArgument),
  );
  const parts = fields.map(
    ({ name, type }) =>
      name +
      selection(
        type,
        items.flatMap((item) => item[name] ?? []),
      ),
  );
  return `{ __typename ${named.name === 'Decision' ? 'allowed reason explanation' : ''} ${parts.join(' ')} }`;
}

const throughGraphql: StepRunner = async (rostra, { as, operation, input, expected }) => {
  const { schema } = rostra;
  const query = schema.getQueryType()!.getFields()[operation];
  const { args, type } = query ?? schema.getMutationType()!.getFields()[operation];
  const whole = args.find(({ name }) => name === 'input' || name === 'inputs');
  const variableValues = whole ? { [whole.name]: input } : (input as Record<string, unknown>);
  const given = args.filter(({ name }) => name in variableValues);
  const source = `${query ? 'query' : 'mutation'} (${given.map(({ name, type }) => `$${name}: ${type}`)}) {
    result: ${operation}(${given.map(({ name }) => `${name}: $${name}`)}) ${selection(type, expected)} }`;
  const authz = as === undefined ? new Session(rostra[CALLER]) : rostra.session({ subject: as });
  const { data, errors } = await graphql({ schema, source, variableValues, contextValue: { authz } });
  if (errors) throw new RostraError(errors[0].extensions.code as ErrorCode, errors[0].message);
  return data!.result;
};

describe.each([
  ['the library', undefined],
  ['GraphQL', throughGraphql],
])('through %s', (_way, call) => {
  test.each(cases.map((each) => [each.name, each] as const))('%s', async (_name, each) => {
    expect((await runCase(scratch, each, call)).failures).toEqual([]);
  });
});
