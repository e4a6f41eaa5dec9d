import type { AddressInfo } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { isObject } from '../../model/json.js';
import { unauthenticated } from '../../model/refusal.js';
import { BadRequest } from '../errors.js';
import type { ServerDependencies } from '../dependencies.js';
import { usePlainJsonErrors } from '../plain-errors.js';
import { evaluateOne, evaluateMany } from './evaluation.js';
import { searchActions, searchResources, searchSubjects } from './search.js';

const ENDPOINTS = [
  ['access_evaluation_endpoint', '/access/v1/evaluation', evaluateOne],
  ['access_evaluations_endpoint', '/access/v1/evaluations', evaluateMany],
  ['search_subject_endpoint', '/access/v1/search/subject', searchSubjects],
  ['search_resource_endpoint', '/access/v1/search/resource', searchResources],
  ['search_action_endpoint', '/access/v1/search/action', searchActions],
] as const;

/** Adds the routes of the OpenID AuthZEN Authorization API 1.0. */
export function registerAuthzenRoutes(app: FastifyInstance, deps: ServerDependencies): void {
  const { authenticator, settings } = deps;
  usePlainJsonErrors(app, deps);

  for (const [, path, handle] of ENDPOINTS) {
    app.post(path, async (request) => {
      const { callerId, caller } = await authenticator.authenticate(request);
      request.logFields = { caller: caller.subject ?? callerId };
      if (caller.isAnonymous) throw unauthenticated();
      if (!isObject(request.body)) throw new BadRequest(400, 'The body must be a JSON object.');
      return handle(caller, request.body);
    });
  }

  // The base URL never comes from the Host header. An attacker could use that header to poison a cache, and
  // other services would then send their keys to the attacker.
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
