import assert from 'node:assert/strict';
import autocannon from 'autocannon';
import { line, median, range, seeded } from './measure.js';
import { startBareApollo, startCerbos, startRostra } from './servers.js';
import * as world from './world.js';

const TENANTS = 100;
const CONNECTIONS = 32;
const SECONDS = 3;

function graphqlRequest(questions) {
  const inputs = questions.map(world.checkInput);
  return inputs.length === 1
    ? {
        query: 'query ($input: CheckInput!) { check(input: $input) { allowed } }',
        variables: { input: inputs[0] },
      }
    : {
        query: 'query ($inputs: [CheckInput!]!) { checkMany(inputs: $inputs) { allowed } }',
        variables: { inputs },
      };
}

function cerbosRequest(questions) {
  const [{ user }] = questions;
  const roles = [world.ROLES[user % 2], world.ROLES[user % 5]];
  const attr = {
    tenant: [String(world.tenantOfUser(user)), roles[0]],
    project: [String(world.projectOfUser(user)), roles[1]],
  };
  return {
    principal: { id: String(user), roles: [...new Set(roles)], attr },
    resources: questions.map(({ project, permission }) => ({
      actions: [permission],
      resource: {
        kind: 'project',
        id: String(project),
        attr: { tenant: String(world.tenantOfProject(project)) },
      },
    })),
  };
}

const graphql = {
  path: '/graphql',
  requestOf: graphqlRequest,
  answersOf: ({ data }) => (data.checkMany ?? [data.check]).map(({ allowed }) => allowed),
};
const cerbos = {
  path: '/api/check/resources',
  requestOf: cerbosRequest,
  answersOf: ({ results }) => results.map(({ actions }) => Object.values(actions)[0] === 'EFFECT_ALLOW'),
};

/** Requests a second. Every answer is compared with the right one. */
async function rateOf({ url, path, key, requestOf, answersOf }, batches) {
  let wrong = 0;
  let connection = 0;
  const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
  const requests = batches.map((questions) => {
    const expected = String(questions.map(({ allowed }) => allowed));
    const onResponse = (status, body) =>
      (wrong += Number(status !== 200 || String(answersOf(JSON.parse(body))) !== expected));
    return { method: 'POST', path, headers, body: JSON.stringify(requestOf(questions)), onResponse };
  });
  const setupClient = (client) => {
    const own = connection++;
    client.setRequests(requests.filter((_, n) => n % CONNECTIONS === own));
  };
  const result = await autocannon({ url, connections: CONNECTIONS, duration: SECONDS, setupClient });
  assert.deepEqual(
    { wrong, errors: result.errors, refused: result.non2xx },
    { wrong: 0, errors: 0, refused: 0 },
  );
  return result.requests.total / result.duration;
}

/** A service asks with its API key, so each of Rostra's requests also checks that key and its right to ask. */
export default async function http({ database }) {
  const store = await world.openStore(database);
  await world.fillTenants(store, TENANTS);
  await store.rostra.assignRole({ assignable: 'service:bench', role: 'asker', on: 'global' });
  const { key } = await store.rostra.createApiKey({ assignable: 'service:bench' });
  const servers = {
    rostra: { ...graphql, ...(await startRostra(database, store.schema)), key },
    apollo: { ...graphql, ...(await startBareApollo()) },
    cerbos: { ...cerbos, ...(await startCerbos()) },
  };
  const random = seeded(4);
  const measure = async (names, size, count) => {
    const batches = range(count, () => {
      const user = random(TENANTS * world.USERS_PER_TENANT);
      return range(size, () => world.question(random, TENANTS, user));
    });
    const rates = Object.fromEntries(names.map((name) => [name, []]));
    for (let round = -2; round < 3; round++) {
      for (const name of names) {
        const rate = await rateOf(servers[name], batches);
        if (round >= 0) rates[name].push(rate);
      }
    }
    return Object.fromEntries(names.map((name) => [name, Math.round(median(rates[name]))]));
  };
  const one = await measure(['rostra', 'apollo', 'cerbos'], 1, 3200);
  const fifty = await measure(['rostra', 'cerbos'], 50, 640);
  for (const server of Object.values(servers)) await server.stop();
  await store.close();

  const against = (work, rates, peer, atLeast) =>
    line(
      work,
      rates.rostra / rates[peer],
      { atLeast },
      `${rates.rostra} against ${rates[peer]} requests a second`,
    );
  return [
    against('One check per HTTP request, against a bare Apollo Server', one, 'apollo', 0.5),
    against('One check per HTTP request, against Cerbos', one, 'cerbos', 1.5),
    against('50 checks per request, against Cerbos', fifty, 'cerbos', 3),
  ];
}
