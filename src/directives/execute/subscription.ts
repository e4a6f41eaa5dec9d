import type { GraphQLResolveInfo } from 'graphql';
import { createFailure, toGraphQLError, type Denial } from './denial.js';
import type { Enforcer } from './enforcer.js';
import { findSession, type Execution } from './execution.js';
import type { Resolver } from './guard.js';
import type { FieldCheck } from './guarded-resolver.js';
import { ignore } from './maybe-async.js';
import type { CheckedResult, ResultFilter } from './result-filter.js';
import type { RuntimeTypes } from './runtime-types.js';

export interface SubscriptionField {
  readonly check: FieldCheck | undefined;
  readonly filter: ResultFilter | undefined;
  /** The host's own `subscribe`. */
  readonly subscribe: Resolver;
  /** The host's own `resolve`. */
  readonly resolve: Resolver;
  /** Runs `resolve`, and then `filter`. */
  readonly filtered: Resolver;
  /** Runs `check`, and then `filtered`. */
  readonly guarded: Resolver;
}

/** An event whose guards have run, on its way to the executor. */
interface CheckedEvent {
  readonly payload: unknown;
  readonly info: GraphQLResolveInfo;
  readonly execution: Execution | undefined;
  /** Set when the resolver had to run early, to find the objects in the event. */
  readonly result?: CheckedResult;
  /** Set when the stream ends with this event. */
  readonly denial?: Denial;
}

const DONE = { done: true, value: undefined } as const;

/**
 * Guards a subscription at its start and on each event. Events are checked inside the stream, because once
 * the executor has an event, the subscriber is sure to learn that it happened.
 */
export function guardSubscription(
  field: SubscriptionField,
  enforcer: Enforcer,
  runtimeTypes: RuntimeTypes,
): { subscribe: Resolver; resolve: Resolver } {
  const { check, filter } = field;
  const eventsByEnvelope = new WeakMap<object, CheckedEvent>();

  /** Returns undefined if every object in the event is denied, so that the event should be skipped. */
  async function checkEvent(
    ...[payload, args, context, subscribeInfo]: Parameters<Resolver>
  ): Promise<CheckedEvent | undefined> {
    // The Execution is stored on the variables, so a copy of them gives this event a new Authorizer.
    const variableValues = Object.assign(Object.create(null), subscribeInfo.variableValues);
    const info = { ...subscribeInfo, rootValue: payload, path: { ...subscribeInfo.path }, variableValues };
    const denial = await check?.(payload, args, context, info);
    const state = enforcer.getState(context, info);
    const event = { payload, info, execution: state instanceof Error ? undefined : state.execution };
    if (denial) return { ...event, denial };
    if (!filter?.returnType.hasTypeGuards) return event;

    // The async wrapper turns a throw into a rejection, which the filter keeps as the field's error.
    const value = (async () => field.resolve(payload, { ...args }, context, info))();
    const result = await filter.check(value, context, info);
    if (result.failure) return { ...event, denial: result.failure };
    const { deniedCount, objectCount } = result.settled;
    return deniedCount > 0 && deniedCount === objectCount ? undefined : { ...event, result };
  }

  /**
   * One payload goes to many subscribers, so it cannot be the key of one subscriber's event. Each gets an
   * envelope: an empty object that inherits the payload's properties.
   */
  function createEnvelope(event: CheckedEvent): object {
    const envelope = Object.create(typeof event.payload === 'object' ? event.payload : null) as object;
    eventsByEnvelope.set(envelope, event);
    return envelope;
  }

  const subscribe: Resolver = async (root, args, context, info) => {
    const state = enforcer.getState(context, info);
    let denial = await check?.(root, args, context, info);
    // With no session, no object could pass its type's guards, so the stream is not even opened.
    if (state instanceof Error && filter?.returnType.hasTypeGuards && !enforcer.dryRun) {
      denial ??= createFailure(state);
    }
    if (denial) throw toGraphQLError(denial, info);
    const stream = (await field.subscribe(root, { ...args }, context, info)) as AsyncIterable<unknown> | null;
    if (typeof stream?.[Symbol.asyncIterator] !== 'function') return stream;

    const source = stream[Symbol.asyncIterator]();
    let isClosed = false;
    // A generator would not do: its `return` waits for the next event before it removes the listener.
    const events: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]: () => events,
      async next() {
        while (!isClosed) {
          const step = await source.next();
          if (step.done) return step;
          const event = await checkEvent(step.value, args, context, info);
          if (isClosed || !event) continue;
          if (event.denial) await events.return!().catch(ignore);
          if (event.denial?.kind !== 'omit') return { done: false, value: createEnvelope(event) };
        }
        return DONE;
      },
      async return() {
        if (isClosed) return DONE;
        isClosed = true;
        await source.return?.();
        return DONE;
      },
    };
    return events;
  };

  const resolve: Resolver = (source, args, context, info) => {
    const event = eventsByEnvelope.get(source as object);
    // A server may execute a subscription like a query, with no stream at all.
    if (!event) return field.guarded(source, args, context, info);
    if (event.denial) throw toGraphQLError(event.denial, info);
    const payloadInfo = { ...info, rootValue: event.payload };
    // If the session has been replaced since the event was checked, the event must be checked again.
    if (event.execution?.session !== findSession(context)) {
      return field.guarded(event.payload, args, context, payloadInfo);
    }
    event.execution?.continueIn(info);
    if (!event.result) return field.filtered(event.payload, args, context, payloadInfo);
    runtimeTypes.carryOver(event.info, info);
    return filter!.buildValue(event.result, info);
  };

  return { subscribe, resolve };
}
