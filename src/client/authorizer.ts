import type { Answer } from '../model/remote.js';
import { getOrAdd } from '../model/collections.js';
import type { Demand, Authorizer, Placement, CheckRequest, GuardResult } from '../model/authorizer.js';
import type { RemoteChecker } from './checker.js';
import { toUnavailable } from './errors.js';
import type { SessionIdentity } from './identity.js';
import { exactJson } from './json.js';
import type { ApiClient } from './api-client.js';
import {
  UncopyableError,
  serializePaths,
  type ConditionObjects,
  type ConditionPath,
} from './condition-paths.js';

const ANONYMOUS: GuardResult = { allowed: false, reason: 'ANONYMOUS', explanation: 'Nobody is signed in.' };

/** The cached results of one demand on one scope. */
interface CachedResults {
  readonly placement: Placement | null | undefined;
  readonly sharedAnswers: Map<string, Promise<Answer>>;
  /** The result, if it depends on nothing in `resource` or `context`. */
  unconditional?: GuardResult;
  /**
   * The results that depend on conditions, by the paths that were read and then by the values at those paths.
   * Conditions are pure, so a result holds for any objects that have the same values there.
   */
  readonly conditional: Map<
    string,
    { readonly reads: readonly ConditionPath[]; readonly guardResults: Map<string, GuardResult> }
  >;
}

/**
 * Evaluates one operation's guards by asking the server, since the client has no copy of the rules. It caches
 * the results until `refresh` is called, or until a write through the same client has ended.
 */
export class RemoteAuthorizer implements Authorizer {
  #cache = new Map<Demand, Map<string, CachedResults>>();
  #writeCount = 0;

  constructor(
    private readonly apiClient: ApiClient,
    private readonly checker: RemoteChecker,
    private readonly identity: SessionIdentity,
  ) {}

  get subject(): string | null {
    return this.identity.subject;
  }

  get tenant(): string | null {
    return this.identity.tenant;
  }

  ask(request: CheckRequest): GuardResult | Promise<GuardResult> {
    if (this.subject === null) return ANONYMOUS;
    const cached = this.#getCachedResults(request);
    return cached.unconditional ?? findConditionalResult(cached, request) ?? this.#load(cached, request);
  }

  prepare(requests: readonly CheckRequest[]): Promise<void> | undefined {
    const loading = requests.map((request) => this.ask(request)).filter((each) => each instanceof Promise);
    return loading.length === 0 ? undefined : Promise.all(loading).then(() => {});
  }

  refresh(): void {
    this.#cache = new Map();
  }

  #getCachedResults({ demand, on, placement }: CheckRequest): CachedResults {
    if (this.#writeCount !== this.apiClient.writeCount) {
      this.#writeCount = this.apiClient.writeCount;
      this.refresh();
    }
    const scopes = getOrAdd(this.#cache, demand, () => new Map<string, CachedResults>());
    let cached = scopes.get(on);
    if (!cached || cached.placement !== placement)
      scopes.set(on, (cached = { placement, sharedAnswers: new Map(), conditional: new Map() }));
    return cached;
  }

  async #load(cached: CachedResults, request: CheckRequest): Promise<GuardResult> {
    const { kind, match, names } = request.demand;
    try {
      const guard = { kind, match, names, on: request.on, placement: flattenPlacement(request.placement) };
      const { answer, objectsJson } = await this.checker.askWithConditions({
        session: this.identity.json,
        question: `"guard":${guard.placement ? exactJson(guard) : JSON.stringify(guard)}`,
        topic: `${kind} ${names.join('\t')}`,
        objects: request,
        sharedAnswers: cached.sharedAnswers,
      });
      const { allowed, reason, explanation, reads } = answer;
      const guardResult = { allowed, reason, explanation } as GuardResult;
      if (reads.length === 0) cached.unconditional = guardResult;
      else {
        const { guardResults } = getOrAdd(cached.conditional, JSON.stringify(reads), () => ({
          reads,
          guardResults: new Map(),
        }));
        // The key is built from what was sent, because the objects may have changed during the round trip.
        guardResults.set(serializePaths(JSON.parse(objectsJson) as ConditionObjects, reads), guardResult);
      }
      return this.subject === null ? ANONYMOUS : guardResult;
    } catch (error) {
      if (error instanceof UncopyableError)
        return { allowed: false, reason: 'NO_RULE', explanation: error.message };
      if (this.subject === null) return ANONYMOUS;
      throw toUnavailable(error);
    }
  }
}

function findConditionalResult(
  { conditional }: CachedResults,
  objects: ConditionObjects,
): GuardResult | undefined {
  for (const { reads, guardResults } of conditional.values()) {
    try {
      const guardResult = guardResults.get(serializePaths(objects, reads));
      if (guardResult) return guardResult;
    } catch {
      // These paths cannot be copied from this object. That is not an error yet: its check may never read
      // them.
    }
  }
  return undefined;
}

/** Converts a chain of placements to the list that `GuardInput.placement` takes, nearest first. */
function flattenPlacement(placement: Placement | null | undefined): unknown[] | undefined {
  if (!placement) return placement === null ? [null] : undefined;
  const { parent, attributes, above } = placement;
  return [{ parent, attributes }, ...(flattenPlacement(above) ?? [])];
}
