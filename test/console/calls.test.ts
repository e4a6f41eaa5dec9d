import { buildSchema, parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import { buildRequest } from '../../src/console/graphql/call.js';
import { mutation } from '../../src/console/graphql/mutations.js';
import * as queries from '../../src/console/graphql/queries.js';
import { apiSdl, directivesSdl } from '../../src/model/sdl.generated.js';

const MUTATIONS = [
  ...['assignRole', 'changeRole', 'revokeRole', 'createRole', 'updateRole', 'deleteRole', 'changeRules'],
  ...['addMember', 'removeMember', 'grantPermission', 'revokePermission'],
];

test('every request of the console fits the schema, and none counts a whole list', () => {
  const schema = buildSchema(directivesSdl + apiSdl);
  const calls = [
    ...Object.values(queries).map((make: any) => make({}, {}, {})),
    ...MUTATIONS.map((name: any) => mutation(name, {})),
  ];
  const documents = calls.map((call) => buildRequest(call).query);
  expect(documents.flatMap((query) => validate(schema, parse(query)).map(String))).toEqual([]);
  expect(documents.join()).not.toContain('totalCount');
});
