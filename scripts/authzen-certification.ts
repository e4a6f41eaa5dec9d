// Sends the requests of AuthZEN's certification scenario to a Rostra server that it starts on loopback.
//
//   npx tsx scripts/authzen-certification.ts FILE
//
// FILE is a JSON list of { id, endpoint, request, status, body?, resultsInclude? }.
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { Rostra } from '../src/index.js';
import { startServer } from '../src/server/server.js';

interface Case {
  readonly id: string;
  readonly endpoint: string;
  readonly request: { readonly page?: { token?: string }; readonly evaluations?: unknown[] };
  readonly status: number;
  readonly body?: unknown;
  readonly resultsInclude?: { readonly results: readonly unknown[] };
}

interface Body {
  readonly decision?: unknown;
  readonly evaluations?: Body[];
  readonly results?: unknown[];
  readonly page?: { readonly next_token?: string };
}

const archived = 'has(resource.status) && resource.status == "archived"';
const policy = {
  tenancy: 'off',
  types: { record: {} },
  permissions: { read: {}, write: {}, delete: {} },
  roles: {
    member: {
      allow: [
        'read',
        { permission: 'write', when: `${archived} && has(subject.role) && subject.role == "admin"` },
      ],
    },
    author: {
      allow: [
        { permission: 'write', when: `!(${archived})` },
        { permission: 'delete', when: 'context.action.soft == true' },
      ],
    },
    gateway: { allow: ['authz:decisions:read'] },
  },
};

/** The scenario's fixture. It gives the key of the calling service. */
async function fill(rostra: Rostra): Promise<string> {
  await rostra.createRoleables([
    { ref: 'record:record-1', parent: 'global', attributes: { status: 'active' } },
    { ref: 'record:record-2', parent: 'global', attributes: { status: 'archived' } },
  ]);
  await rostra.updateAssignable({ ref: 'user:bob', attributes: { role: 'admin' } });
  await rostra.assignRoles([
    { assignable: 'user:alice', role: 'member', on: 'global' },
    { assignable: 'user:alice', role: 'author', on: 'global' },
    { assignable: 'user:bob', role: 'member', on: 'global' },
    { assignable: 'service:gateway', role: 'gateway', on: 'global' },
  ]);
  return (await rostra.createApiKey({ assignable: 'service:gateway' })).key;
}

/** Where the scenario gives no body, the answer must still have its endpoint's shape. */
function isWellFormed({ endpoint, request }: Case, body: Body): boolean {
  const isDecision = ({ decision }: Body): boolean => typeof decision === 'boolean';
  if (endpoint.startsWith('search/'))
    return Array.isArray(body.results) && (!request.page || typeof body.page?.next_token === 'string');
  const count = request.evaluations?.length;
  return count ? body.evaluations?.length === count && body.evaluations.every(isDecision) : isDecision(body);
}

function problemOf(expected: Case, status: number, body: Body): string | undefined {
  if (status !== expected.status) return `expected status ${expected.status}, not ${status}`;
  if (status !== 200) return undefined;
  if (!isWellFormed(expected, body)) return 'the body has the wrong shape';
  if (expected.body !== undefined && !isDeepStrictEqual(body, expected.body))
    return `expected ${JSON.stringify(expected.body)}`;
  const missing = expected.resultsInclude?.results.find(
    (wanted) => !body.results?.some((result) => isDeepStrictEqual(result, wanted)),
  );
  return missing === undefined ? undefined : `the results lack ${JSON.stringify(missing)}`;
}

function readCases(file: string | undefined): Case[] {
  try {
    if (file === undefined) throw new Error('Usage: npx tsx scripts/authzen-certification.ts FILE');
    const cases: unknown = JSON.parse(readFileSync(file, 'utf8'));
    if (Array.isArray(cases) && cases.length > 0 && cases.every((each) => each?.endpoint && each.request))
      return cases;
    throw new Error(`${file} is not a list of { id, endpoint, request, status }.`);
  } catch (error) {
    console.error((error as Error).message);
    process.exit(2);
  }
}

const cases = readCases(process.argv[2]);
const rostra: Rostra = await Rostra.open({ policy: policy as object, database: ':memory:' });
const key = await fill(rostra);
const server = await startServer(rostra, { port: 0, logLevel: 'silent' });

let passed = 0;
let token: string | undefined;
for (const each of cases) {
  const { page } = each.request;
  const continues = page?.token?.startsWith('<') === true;
  const response = await fetch(`${server.url}/access/v1/${each.endpoint}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json' },
    body: JSON.stringify(continues ? { ...each.request, page: { ...page, token } } : each.request),
  });
  const body = (await response.json()) as Body;
  const problem =
    continues && !token ? 'the request before it gave no token' : problemOf(each, response.status, body);
  token = body.page?.next_token;
  if (problem === undefined) passed++;
  else console.log(`${each.id} ${each.endpoint}: ${problem}. Got ${JSON.stringify(body)}`);
}
console.log(`${passed} of ${cases.length} requests got the expected answer.`);

await server.close();
await rostra.close();
process.exitCode = passed === cases.length ? 0 : 1;
