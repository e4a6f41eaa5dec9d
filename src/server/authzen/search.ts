import { badInput } from '../../model/errors.js';
import { GLOBAL, idOf, isTypeName, typeOf } from '../../model/refs.js';
import type { Connection, Page } from '../../model/results.js';
import type { Caller } from '../../runtime/caller.js';
import { permissionsOf } from '../../authorizer/checks.js';
import { parse } from '../../runtime/input/validators.js';
import { toConnection, decodeCursor, parsePage, pageInMemory, type ListKind } from '../../runtime/paging.js';
import { roleablesFor } from '../../lists/roleables-for.js';
import { subjectsWith } from '../../lists/subjects-with.js';
import * as requests from './requests.js';
import { contextOf, scopeRef, subjectRef, type PageRequest } from './requests.js';

interface Found {
  readonly results: object[];
  readonly page?: { readonly next_token: string };
}

function pageOf({ runtime: { limits } }: Caller, kind: ListKind, page: PageRequest): Page {
  const after = page?.token || undefined;
  if (after !== undefined && !decodeCursor(kind, after))
    throw badInput('page.token: It is not a next_token of this search.');
  return { first: Math.min(page?.limit || limits.page, limits.page), after, count: false };
}

function found<Node>(
  list: Connection<Node> | undefined,
  page: PageRequest,
  show: (node: Node) => object,
): Found {
  const next = (list?.pageInfo.hasNextPage && list.pageInfo.endCursor) || '';
  return { results: list?.nodes.map(show) ?? [], ...((page || next) && { page: { next_token: next } }) };
}

const entityOf = ({ ref }: { ref: string }): object => ({ type: typeOf(ref), id: idOf(ref) });

export async function searchSubjects(caller: Caller, body: unknown): Promise<Found> {
  const request = parse(requests.subjectSearch, body);
  const page = pageOf(caller, 'ref', request.page);
  const { type } = request.subject;
  const on = scopeRef(caller.runtime.policy, request.resource);
  if (on === undefined || !isTypeName(type)) return found(undefined, request.page, entityOf);
  const input = { type, on, permission: request.action.name, context: contextOf(request) };
  const given = { resource: request.resource.properties };
  return found(await subjectsWith(caller, input, page, given), request.page, entityOf);
}

/** It looks within the request's tenant, so that a key which may ask only there can search. */
export async function searchResources(caller: Caller, body: unknown): Promise<Found> {
  const request = parse(requests.resourceSearch, body);
  const page = pageOf(caller, 'ref', request.page);
  const { type } = request.resource;
  const subject = subjectRef(caller.runtime.policy, request.subject);
  if (subject === undefined || !isTypeName(type)) return found(undefined, request.page, entityOf);
  const within = caller.identity.tenant ?? GLOBAL;
  const input = { subject, type, within, permission: request.action.name, context: contextOf(request) };
  const given = { claims: request.subject.properties };
  return found(await roleablesFor(caller, input, page, given), request.page, entityOf);
}

export async function searchActions(caller: Caller, body: unknown): Promise<Found> {
  const request = parse(requests.actionSearch, body);
  const pageRequest = parsePage(caller, 'name', pageOf(caller, 'name', request.page));
  const subject = subjectRef(caller.runtime.policy, request.subject);
  const on = scopeRef(caller.runtime.policy, request.resource);
  const given = { claims: request.subject.properties, resource: request.resource.properties };
  const names =
    subject === undefined || on === undefined
      ? []
      : await permissionsOf(caller, { subject, on, context: contextOf(request) }, undefined, given);
  const pageRows = pageInMemory(names, pageRequest, (name) => name);
  const list = toConnection(
    'name',
    pageRequest,
    pageRows,
    (name) => [name],
    (name) => ({ name }),
  );
  return found(list, request.page, (action) => action);
}
