import type { JsonObject } from './json.js';
import type { Demand } from './authorizer.js';
import type { DecisionSource } from './results.js';

/** The root fields that serve `rostra/client` itself. They have no methods, and are left out of a supergraph. */
export const REMOTE_FIELDS: readonly string[] = [
  'clientSetup',
  'answers',
  'gatewayPolicies',
  'changesCursor',
];

/** What travels between `rostra/client` and a server. `schema/remote.graphql` describes each part. */
export interface ClientSetup {
  readonly permissions: string[];
  readonly roles: string[];
  readonly idFormats: JsonObject;
  readonly batchLimit: number;
}

export interface GuardInput extends Pick<Demand, 'kind' | 'match' | 'names'> {
  readonly on: string;
  readonly placement?: readonly (JsonObject | null)[] | null | undefined;
}

export interface QuestionInput {
  readonly session?: number | null | undefined;
  readonly guard?: GuardInput | null | undefined;
  readonly check?: JsonObject | null | undefined;
  readonly hasRole?: JsonObject | null | undefined;
  readonly resource?: JsonObject | null | undefined;
  readonly context?: JsonObject | null | undefined;
}

export interface Answer {
  readonly allowed: boolean;
  readonly reason?: string | null;
  readonly explanation?: string | null;
  readonly source?: DecisionSource | null;
  readonly reads: string[][];
  readonly error?: { readonly code: string; readonly message: string } | null;
}
