import {
  GraphQLError,
  Kind,
  NoSchemaIntrospectionCustomRule,
  isValueNode,
  parse,
  specifiedRules,
  validate,
  type DocumentNode,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type ValidationRule,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { RostraError } from '../model/errors.js';
import { estimateCost } from './limits/cost.js';
import type { ServerLimits } from './limits/defaults.js';
import { limitExceeded, nestedTooDeeply } from './limits/exceeded.js';
import { requireWithinShapeLimits } from './limits/shape.js';
import type { ServerSettings } from './settings.js';

/**
 * The total length of the cached queries. Their parsed documents take up to a hundred times as much memory.
 */
const MAX_CACHED_CHARACTERS = 500_000;
const MAX_ERRORS = 20;

/**
 * graphql-js scans the query's text for each location in an error, so a longer query is parsed without
 * locations.
 */
const MAX_LOCATED_CHARACTERS = 16_000;
const MAX_LOCATED_LINES = 500;

export const EXECUTION_OPTIONS = { maxCoercionErrors: 5 } as const;

/** A query that does not parse, or does not fit the schema. */
export class InvalidDocument extends Error {
  constructor(readonly errors: readonly GraphQLError[]) {
    super(errors[0]?.message);
  }
}

/** Parses and validates queries, and enforces the limits on them. HTTP and WebSocket requests share it. */
export class DocumentParser {
  readonly #limits: ServerLimits;
  readonly #rules: readonly ValidationRule[];
  readonly #cache = new LRUCache<string, DocumentNode>({
    maxSize: MAX_CACHED_CHARACTERS,
    maxEntrySize: MAX_CACHED_CHARACTERS / 10,
    sizeCalculation: (_document, text) => 100 + text.length,
  });

  constructor(
    readonly schema: GraphQLSchema,
    { limits, introspection }: ServerSettings,
  ) {
    this.#limits = limits;
    this.#rules = introspection ? specifiedRules : [...specifiedRules, NoSchemaIntrospectionCustomRule];
  }

  /** Returns a valid document, from the cache if it can. Throws an `InvalidDocument`, or `LIMIT_EXCEEDED`. */
  parseAndValidate(text: string): DocumentNode {
    let document = this.#cache.get(text);
    if (document) return document;
    try {
      document = this.#parse(text);
      requireWithinShapeLimits(document, this.#limits);
      const errors = validate(this.schema, document, this.#rules, { maxErrors: MAX_ERRORS });
      if (errors.length > 0)
        throw new InvalidDocument(errors.map((error) => withCode(error, chooseErrorCode(error))));
    } catch (error) {
      throw error instanceof RangeError ? nestedTooDeeply('The query') : error;
    }
    this.#cache.set(text, document);
    return document;
  }

  /**
   * Throws `LIMIT_EXCEEDED` if the operation costs too much. The cost depends on the variables, so it is not
   * cached.
   */
  requireWithinCostLimit(
    document: DocumentNode,
    operation: OperationDefinitionNode,
    variables: Record<string, unknown> | null | undefined,
  ): void {
    const cost = estimateCost(this.schema, document, operation, variables ?? {});
    if (cost > this.#limits.cost)
      throw limitExceeded(
        this.#limits,
        'cost',
        `The operation costs ${cost}, so ask for fewer rows or fields`,
      );
  }

  #parse(text: string): DocumentNode {
    const noLocation =
      text.length > MAX_LOCATED_CHARACTERS || text.split(/\r\n?|\n/).length > MAX_LOCATED_LINES;
    try {
      return parse(text, { maxTokens: this.#limits.tokens, noLocation });
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      if (/^Syntax Error: Document contains more tha[nt] \d+ tokens/.test(error.message))
        throw limitExceeded(this.#limits, 'tokens', 'The query is too long');
      throw new InvalidDocument([withCode(error, 'GRAPHQL_PARSE_FAILED')]);
    }
  }
}

/**
 * Chooses a validation error's code. A wrong value gets the same code in the query's text as in a variable.
 */
function chooseErrorCode({ nodes: [node] = [], originalError }: GraphQLError): string {
  if (originalError instanceof RostraError) return originalError.code;
  const isValue =
    node && node.kind !== Kind.VARIABLE && (isValueNode(node) || node.kind === Kind.OBJECT_FIELD);
  return isValue ? 'BAD_USER_INPUT' : 'GRAPHQL_VALIDATION_FAILED';
}

function withCode(error: GraphQLError, code: string): GraphQLError {
  const { message, source, positions } = error;
  return new GraphQLError(message, { source, positions, extensions: { code } });
}
