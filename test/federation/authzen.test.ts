import { beforeAll, describe, expect, it } from 'vitest';
import type { Rostra } from '../../src/index.js';
import { keyFor } from '../client/support.js';
import { openRostra, openTwin } from '../support/rostra.js';
import { serve, tokenFor } from '../support/server.js';

const policy = `
tenancy: open
types: { doc: {} }
permissions: { view: {}, edit: {}, purge: {}, sign: {} }
roles:
  clerk:
    allow:
      - view
      - { permission: edit, when: 'resource.state == "draft"' }
      - { permission: purge, when: context.action.dryRun }
      - { permission: sign, when: subject.notary }
`;

let rostra: Rostra;
let url: string;
let key: string;
beforeAll(async () => {
  rostra = await openRostra(policy);
  await rostra.createRoleables([
    ...['acme', 'globex'].map((id) => ({ ref: `tenant:${id}`, parent: 'global' })),
    { ref: 'doc:a', parent: 'tenant:acme', attributes: { state: 'draft' } },
    { ref: 'doc:b:2', parent: 'tenant:acme', attributes: { state: 'final' } },
    { ref: 'doc:g', parent: 'tenant:globex' },
  ]);
  await rostra.assignRoles(
    ['ann', 'ben', 'x:y'].map((id) => ({ assignable: `user:${id}`, role: 'clerk', on: 'tenant:acme' })),
  );
  ({ url } = await serve(rostra));
  key = await keyFor(rostra, 'gateway', ['authz:decisions:read']);
});

async function post(path: string, body: unknown, headers: object = {}, base = url) {
  const response = await fetch(`${base}/access/v1/${path}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${key}`, ...headers },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, headers: response.headers, body: (await response.json()) as any };
}

const subject = { type: 'user', id: 'ann' };
const doc = (id: string, properties?: object) => ({ type: 'doc', id, properties });
const base = { subject, action: { name: 'view' }, resource: doc('a') };
const decide = async (change: object) => (await post('evaluation', { ...base, ...change })).body.decision;

describe('an evaluation', () => {
  it('is a check, whose conditions see each kind of properties', async () => {
    expect(await post('evaluation', { ...base, unknown: 1 })).toMatchObject({
      status: 200,
      body: { decision: true },
    });
    expect(await post('evaluation', { ...base, resource: doc('g') })).toMatchObject({
      status: 200,
      body: { decision: false },
    });
    expect(await decide({ action: { name: 'edit' } })).toBe(true);
    expect(await decide({ action: { name: 'edit' }, resource: doc('a', { state: 'final' }) })).toBe(false);
    expect(await decide({ action: { name: 'purge', properties: { dryRun: true } } })).toBe(true);
    expect(await decide({ action: { name: 'purge' }, context: { action: { dryRun: true } } })).toBe(false);
    expect(await decide({ action: { name: 'sign' } })).toBe(false);
    expect(
      await decide({ action: { name: 'sign' }, subject: { ...subject, properties: { notary: true } } }),
    ).toBe(true);
  });

  it('is a no for what cannot be a ref, and a colon cannot move from the id to the type', async () => {
    expect(await decide({ subject: { type: 'user', id: 'x:y' } })).toBe(true);
    expect(await decide({ subject: { type: 'user:x', id: 'y' } })).toBe(false);
    expect(await decide({ resource: { type: 'doc:b', id: '2' } })).toBe(false);
    expect(await decide({ resource: doc('*') })).toBe(false);
  });

  it.each([
    [{ ...base, subject: undefined }, 'subject: It is required.'],
    [{ ...base, subject: 'ann' }, 'subject: Expected an object.'],
    [{ ...base, resource: { type: 'doc', id: 7 } }, 'resource.id: Expected a string.'],
    [{ ...base, action: { name: 'view', properties: [] } }, 'action.properties: Expected an object.'],
    [[], 'The body must be a JSON object.'],
    ['{', 'The body is not valid JSON.'],
  ])('of %j is a 400 that names the fault', async (body, message) => {
    expect(await post('evaluation', body)).toMatchObject({ status: 400, body: { error: { message } } });
  });

  it('needs JSON, and echoes the request id even in a refusal', async () => {
    const { status, headers } = await post('evaluation', base, {
      'content-type': 'text/plain',
      'x-request-id': 'r-1',
    });
    expect([status, headers.get('x-request-id')]).toEqual([400, 'r-1']);
  });

  it('is a 503, and no decision, when the database is gone', async () => {
    const twin = await openTwin(rostra);
    const server = await serve(twin);
    await twin.close();
    const { status, body } = await post('evaluation', base, {}, server.url);
    expect([status, body.decision, body.error.code]).toEqual([503, undefined, 'UNAVAILABLE']);
  });
});

describe('a batch', () => {
  const evaluations = [{ resource: doc('g') }, {}, { resource: { id: 'a' } }, { resource: doc('b:2') }, null];
  const batch = async (evaluations_semantic?: string) =>
    (await post('evaluations', { ...base, evaluations, options: { evaluations_semantic } })).body;
  const bad = (message: string) => ({ decision: false, context: { error: { status: 400, message } } });
  const [yes, no] = [{ decision: true }, { decision: false }];

  it('answers in order, replaces a default whole, and keeps a bad item to its slot', async () => {
    expect(await batch()).toEqual({
      evaluations: [no, yes, bad('resource.type: It is required.'), yes, bad('Expected an object.')],
    });
  });

  it('ends at the deciding item', async () => {
    expect(await batch('deny_on_first_deny')).toEqual({ evaluations: [no] });
    expect(await batch('permit_on_first_permit')).toEqual({ evaluations: [no, yes] });
    expect((await batch('first')).error.message).toContain('options.evaluations_semantic');
  });

  it('is one evaluation with no items, and is refused past the batch limit', async () => {
    expect((await post('evaluations', { ...base, evaluations: [] })).body).toEqual(yes);
    const { status, body } = await post('evaluations', { ...base, evaluations: Array(10_001).fill({}) });
    expect([status, body.error.code]).toEqual([400, 'LIMIT_EXCEEDED']);
  });
});

describe('a search', () => {
  /** Follows the tokens, one result at a time. */
  async function search(kind: string, change: object) {
    const found: string[] = [];
    let token = '';
    do {
      const { body } = await post(`search/${kind}`, { ...base, ...change, page: { limit: 1, token } });
      found.push(...body.results.map(({ id, name }: any) => id ?? name));
      token = body.page.next_token;
    } while (token !== '');
    return found;
  }
  const notary = { ...subject, properties: { notary: true } };

  it('for subjects agrees with the evaluations', async () => {
    const edit = { subject: { type: 'user' }, action: { name: 'edit' } };
    expect(await search('subject', edit)).toEqual(['ann', 'ben', 'x:y']);
    expect(await search('subject', { ...edit, resource: doc('a', { state: 'final' }) })).toEqual([]);
  });

  it('for resources agrees with the evaluations', async () => {
    const resource = { type: 'doc' };
    expect(await search('resource', { resource, action: { name: 'edit' } })).toEqual(['a']);
    expect(await search('resource', { resource, action: { name: 'sign' } })).toEqual([]);
    expect(await search('resource', { resource, action: { name: 'sign' }, subject: notary })).toEqual([
      'a',
      'b:2',
    ]);
  });

  it('for actions agrees with the evaluations', async () => {
    expect(await search('action', {})).toEqual(['edit', 'view']);
    expect(await search('action', { subject: notary, resource: doc('a', { state: 'final' }) })).toEqual([
      'sign',
      'view',
    ]);
  });

  it('is empty for an unknown type or id, and refuses a token that it did not give', async () => {
    for (const kind of ['subject', 'resource', 'action']) {
      for (const type of ['ghost', 'no type'])
        expect((await post(`search/${kind}`, { ...base, subject: { type, id: 'ann' } })).body).toEqual({
          results: [],
        });
      const { status, body } = await post(`search/${kind}`, { ...base, page: { token: 'made-up' } });
      expect([status, body.error.message]).toEqual([400, expect.stringContaining('page.token')]);
    }
  });
});

describe('the calling service', () => {
  it.each(['evaluation', 'evaluations', 'search/subject', 'search/resource', 'search/action'])(
    'needs credentials and the right to ask, at %s',
    async (path) => {
      const body = { ...base, evaluations: [{}] };
      const statusAs = async (bearer: string) =>
        (await post(path, body, { authorization: bearer && `Bearer ${bearer}` })).status;
      expect(await statusAs('')).toBe(401);
      expect(await statusAs('made-up')).toBe(401);
      expect(await statusAs(await tokenFor('ben'))).toBe(403);
    },
  );

  it("may ask within its own tenant alone, and search there by the tenant's header", async () => {
    const authorization = `Bearer ${await keyFor(rostra, 'acme', ['authz:decisions:read'], 'tenant:acme')}`;
    const evaluations = [null, {}, { resource: doc('g') }];
    expect((await post('evaluation', base, { authorization })).body).toEqual({ decision: true });
    expect(await post('evaluations', { ...base, evaluations }, { authorization })).toMatchObject({
      status: 403,
      body: { error: { message: expect.stringContaining('evaluations[2]') } },
    });
    expect(
      (await post('search/resource', base, { authorization, 'x-tenant': 'acme' })).body.results,
    ).toHaveLength(2);
  });
});

it('the discovery document is built from the setting, whatever the request says', async () => {
  const read = async (at: string) =>
    (
      await fetch(`${at}/.well-known/authzen-configuration`, {
        headers: { 'x-forwarded-host': 'other.example' },
      })
    ).json();
  expect(await read(url.replace('127.0.0.1', 'localhost'))).toMatchObject({ policy_decision_point: url });
  const root = 'https://authz.example.com/pdp';
  expect(await read((await serve(rostra, { publicUrl: `${root}/` })).url)).toEqual({
    policy_decision_point: root,
    access_evaluation_endpoint: `${root}/access/v1/evaluation`,
    access_evaluations_endpoint: `${root}/access/v1/evaluations`,
    search_subject_endpoint: `${root}/access/v1/search/subject`,
    search_resource_endpoint: `${root}/access/v1/search/resource`,
    search_action_endpoint: `${root}/access/v1/search/action`,
  });
  await expect(serve(rostra, { publicUrl: 'authz.example.com' })).rejects.toThrow('ROSTRA_PUBLIC_URL');
});
