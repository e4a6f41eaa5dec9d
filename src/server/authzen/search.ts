import { badInput } from '../../model/errors.js';
import { GLOBAL, idOf, isTypeName, typeOf } from '../../model/refs.js';
import type { Connection } from '../../model/results.js';
import type { Caller } from '../../runtime/caller.js';
import { listPermissions } from '../../authorizer/checks.js';
import { parseInput } from '../../runtime/input/schemas.js';
import { parse } from '../../runtime/input/validators.js';
import {
  toConnection,
  decodeCursor,
  parsePage,
  pageInMemory,
  type ListKind,
  type ParsedPage,
} from '../../runtime/paging.js';
import { listRoleablesFor } from '../../lists/roleables-for.js';
import { listSubjectsWith } from '../../lists/subjects-with.js';
import * as requests from './requests.js';
import { buildContext, toScopeRef, toSubjectRef, type SearchPage } from './requests.js';

interface SearchResponse {
  readonly results: object[];
  readonly page?: { readonly next_token: string };
}

function toPage(caller: Caller, kind: ListKind, page: SearchPage): ParsedPage {
  const { limits } = caller.runtime;
  const after = page?.token || undefined;
  if (after !== undefined && !decodeCursor(kind, after))
    throw badInput('page.token: It is not a next_token of this search.');
  return parsePage(caller, kind, {
    first: Math.min(page?.limit || limits.page, limits.page),
    after,
    count: false,
  });
}

function toSearchResponse<Node>(
  list: Connection<Node> | undefined,
  page: SearchPage,
  toResult: (node: Node) => object,
): SearchResponse {
  const next = (list?.pageInfo.hasNextPage && list.pageInfo.endCursor) || '';
  return { results: list?.nodes.map(toResult) ?? [], ...((page || next) && { page: { next_token: next } }) };
}

const toEntity = ({ ref }: { ref: string }): object => ({ type: typeOf(ref), id: idOf(ref) });

export async function searchSubjects(caller: Caller, body: unknown): Promise<SearchResponse> {
  const request = parse(requests.subjectSearch, body);
  const page = toPage(caller, 'ref', request.page);
  const { type } = request.subject;
  const on = toScopeRef(caller.runtime.policy, request.resource);
  if (on === undefined || !isTypeName(type)) return toSearchResponse(undefined, request.page, toEntity);
  const input = { type, on, permission: request.action.name, context: buildContext(request) };
  const given = { resource: request.resource.properties };
  return toSearchResponse(
    await listSubjectsWith(caller, parseInput(caller, 'subjectsWith', input), page, given),
    request.page,
    toEntity,
  );
}

/**
 * Searches within the request's tenant, if it has one, so that a key with rights only in that tenant can
 * search.
 */
export async function searchResources(caller: Caller, body: unknown): Promise<SearchResponse> {
  const request = parse(requests.resourceSearch, body);
  const page = toPage(caller, 'ref', request.page);
  const { type } = request.resource;
  const subject = toSubjectRef(caller.runtime.policy, request.subject);
  if (subject === undefined || !isTypeName(type)) return toSearchResponse(undefined, request.page, toEntity);
  const within = caller.identity.tenant ?? GLOBAL;
  const input = { subject, type, within, permission: request.action.name, context: buildContext(request) };
  const given = { claims: request.subject.properties };
  return toSearchResponse(
    await listRoleablesFor(caller, parseInput(caller, 'roleablesFor', input), page, given),
    request.page,
    toEntity,
  );
}

export async function searchActions(caller: Caller, body: unknown): Promise<SearchResponse> {
  const request = parse(requests.actionSearch, body);
  const pageRequest = toPage(caller, 'name', request.page);
  const subject = toSubjectRef(caller.runtime.policy, request.subject);
  const on = toScopeRef(caller.runtime.policy, request.resource);
  const given = { claims: request.subject.properties, resource: request.resource.properties };
  const names =
    subject === undefined || on === undefined
      ? []
      : await listPermissions(
          caller,
          parseInput(caller, 'permissionsOf', { subject, on, context: buildContext(request) }),
          given,
        );
  const pageRows = pageInMemory(names, pageRequest, (name) => name);
  const list = toConnection(
    pageRequest,
    pageRows,
    (name) => [name],
    (name) => ({ name }),
  );
  return toSearchResponse(list, request.page, (action) => action);
}
