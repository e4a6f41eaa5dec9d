import type { GraphQLResolveInfo } from 'graphql';
import type { BatchResult, Authorizer, CheckRequest } from '../../model/authorizer.js';
import { toCheckRequest, type EnforcerState } from './enforcer.js';
import type { GuardedType } from './guard.js';
import { ignore, isThenable, type MaybeAsync } from './maybe-async.js';
import type { PrefetchedList } from './prefetched-results.js';
import type { PathRoots, ScopeTemplate } from './scope-template.js';
import { NO_ARGUMENTS, type SelectedGuard } from './selected-guards.js';
import type { GuardedObject } from './settled-result.js';
import { MISSING_TARGET, type Target } from './targets.js';

const NO_TARGETS: readonly Target[] = [];

/**
 * Has the Authorizer load, in one batch, all that the guards of these objects are about to need. It
 * ignores errors: whatever fails here is tried again, and reported, when the guard that needs it runs.
 */
export function lookAhead(
  state: EnforcerState,
  objects: readonly GuardedObject[],
  getSelf: (object: GuardedObject) => unknown,
  context: unknown,
  info: GraphQLResolveInfo,
): MaybeAsync<void> {
  const { authorizer, prefetched, selector } = state;
  // Neighbours usually have the same type, and then share one list of selected guards.
  let type: GuardedType | undefined;
  let selected: readonly SelectedGuard[] = [];
  const list: PrefetchedList = {
    objects: objects.map(getSelf),
    selected: objects.map((object) =>
      object.type === type ? selected : (selected = selector.select((type = object.type), info)),
    ),
    results: [],
  };
  prefetched?.add(list);
  const targets = prefetched && authorizer.checkBatch ? findBatchTargets(state, list, context) : undefined;
  if (targets === undefined) return prepareRequests(state, list, context, false);
  const demands = selected.map(({ guard }) => guard.demand);
  return loadIgnoringErrors(
    () => authorizer.checkBatch!(demands, targets),
    (results) => void (list.results = results),
  );
}

/**
 * Returns one target for each object if `checkBatch` can serve the list, and otherwise undefined. It can
 * when all objects have the same guards, those guards share one template and depend only on the object,
 * and the template gives each object exactly one ref, which needs no `locate`.
 */
function findBatchTargets(
  state: EnforcerState,
  { objects, selected }: PrefetchedList,
  context: unknown,
): Target[] | undefined {
  const [guards] = selected;
  const template = guards?.[0]?.guard.template;
  if (!template || !guards.every((each) => each.dependsOnlyOnSelf && each.guard.template === template)) {
    return undefined;
  }
  // One `roots` object is reused for the whole list, to save an allocation for each item.
  const roots = { self: undefined as unknown, args: NO_ARGUMENTS.args, context };
  const found: Target[] = [];
  for (const object of objects) {
    roots.self = object;
    const targets = selected[found.length] === guards ? tryFindTargets(state, template, roots) : NO_TARGETS;
    const target = targets[0];
    if (target === undefined || targets.length > 1 || target === MISSING_TARGET) return undefined;
    if (target.locating || target.placement !== undefined || target.failure !== undefined) return undefined;
    found.push(target);
  }
  return found;
}

/**
 * Serves any list: it builds a request for each object, guard and target, and passes them all to
 * `prepare`.
 */
function prepareRequests(
  state: EnforcerState,
  list: PrefetchedList,
  context: unknown,
  hasLocated: boolean,
): MaybeAsync<void> {
  const { authorizer, prefetched } = state;
  const requests: CheckRequest[] = [];
  let locating: Set<Promise<void>> | undefined;
  const roots = { self: undefined as unknown, args: NO_ARGUMENTS.args, context };

  // For each object and guard, this holds the request whose result may be prefetched, if there is one.
  const prefetchable = list.selected.map((selected, index) => {
    roots.self = list.objects[index];
    let template: ScopeTemplate | undefined;
    let targets = NO_TARGETS;
    return selected.map(({ guard, conditionContext, dependsOnlyOnSelf }) => {
      // Most of an object's guards share its @roleable ref, so the last targets can often be reused.
      if (guard.template !== template || conditionContext.args !== roots.args) {
        roots.args = conditionContext.args;
        targets = tryFindTargets(state, (template = guard.template), roots);
      }
      let request: CheckRequest | undefined;
      for (const target of targets) {
        if (target.locating) (locating ??= new Set()).add(target.locating);
        else if (target.failure === undefined)
          requests.push((request = toCheckRequest(guard, target, roots.self, conditionContext)));
      }
      return dependsOnlyOnSelf && targets.length === 1 && targets[0] !== MISSING_TARGET ? request : undefined;
    });
  });
  // This starts again only once. A getter that returns a new id each time would otherwise loop forever.
  if (locating && !hasLocated) {
    return Promise.all(locating).then(() => prepareRequests(state, list, context, true));
  }
  if (requests.length === 0) return undefined;
  return loadIgnoringErrors(
    () => authorizer.prepare(requests),
    () => {
      if (!prefetched) return;
      list.results = prefetchable.map((ofObject) =>
        ofObject.map((request) => request && askWithoutWaiting(authorizer, request)),
      );
    },
  );
}

/** Returns undefined if the Authorizer cannot answer at once. */
function askWithoutWaiting(authorizer: Authorizer, request: CheckRequest): BatchResult {
  const result = authorizer.ask(request);
  if (!isThenable(result)) return result.allowed === true || result.reason;
  result.then(ignore, ignore);
  return undefined;
}

function tryFindTargets(state: EnforcerState, template: ScopeTemplate, roots: PathRoots): readonly Target[] {
  try {
    return state.targets.find(template, roots);
  } catch {
    return NO_TARGETS;
  }
}

function loadIgnoringErrors<Loaded>(
  load: () => Loaded | PromiseLike<Loaded>,
  onLoaded: (loaded: Loaded) => void,
): MaybeAsync<void> {
  try {
    const loading = load();
    return isThenable(loading) ? Promise.resolve(loading).then(onLoaded).catch(ignore) : onLoaded(loading);
  } catch {
    return undefined;
  }
}
