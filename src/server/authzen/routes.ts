import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { isObject } from '../../model/json.js';
import { unauthenticated } from '../../model/refusal.js';
import { BadRequest } from '../errors.js';
import type { Parts } from '../parts.js';
import { refusePlainly } from '../refusals.js';
import { evaluation, evaluations } from './evaluation.js';
import { searchActions, searchResources, searchSubjects } from './search.js';

const ENDPOINTS = [
  ['access_evaluation_endpoint', '/access/v1/evaluation', evaluation],
  ['access_evaluations_endpoint', '/access/v1/evaluations', evaluations],
  ['search_subject_endpoint', '/access/v1/search/subject', searchSubjects],
  ['search_resource_endpoint', '/access/v1/search/resource', searchResources],
  ['search_action_endpoint', '/access/v1/search/action', searchActions],
] as const;

/** The OpenID AuthZEN Authorization API 1.0. */
export function authzenRoutes(app: FastifyInstance, parts: Parts): void {
  const { gate, settings } = parts;
  refusePlainly(app, parts);

  for (const [, path, answer] of ENDPOINTS) {
    app.post(path, async (request) => {
      const { account, caller } = await gate.admit(request);
      request.logged = { caller: caller.subject ?? account };
      if (caller.isAnonymous) throw unauthenticated();
      if (!isObject(request.body)) throw new BadRequest(400, 'The body must be a JSON object.');
      return answer(caller, request.body);
    });
  }

  // Never from the Host header: whoever could poison a cache with it would be sent other services' keys.
  app.get('/.well-known/authzen-configuration', () => {
    const { port } = app.server.address() as AddressInfo;
    const host = settings.host.includes(':') ? `[${settings.host}]` : settings.host;
    const base = settings.publicUrl?.replace(/\/+$/, '') ?? `http://${host}:${port}`;
    return {
      policy_decision_point: base,
      ...Object.fromEntries(ENDPOINTS.map(([member, path]) => [member, base + path])),
    };
  });
}
