import type { GraphQLResolveInfo } from 'graphql';
import type { Enforcer } from './enforcer.js';
import type { FieldCheck, Resolver } from './guarded-resolver.js';
import { findSession, type Execution } from './execution.js';
import { ignore } from './maybe-async.js';
import { errorOf, failure, type Refusal } from './denial.js';
import type { RuntimeTypes } from './runtime-types.js';
import type { Judged, Screen } from './result-filter.js';

export interface SubscriptionField {
  readonly check: FieldCheck | undefined;
  readonly screen: Screen | undefined;
  /** The host's own. */
  readonly subscribe: Resolver;
  readonly resolve: Resolver;
  /** `resolve` behind the screen. */
  readonly screened: Resolver;
  /** `screened` behind the check. */
  readonly guarded: Resolver;
}

/** An event that has been judged, on its way to the executor. */
interface Admitted {
  readonly payload: unknown;
  readonly info: GraphQLResolveInfo;
  readonly execution: Execution | undefined;
  /** Set when the resolver had to run early, to show what the event holds. */
  readonly judged?: Judged;
  /** Set when the stream ends with this event. */
  readonly refusal?: Refusal;
}

const DONE = { done: true, value: undefined } as const;

/**
 * Guards a subscription at its start and on each event. Events are judged inside the stream, because
 * once the executor has one, the subscriber is sure to learn that it happened.
 */
export function guardSubscription(
  field: SubscriptionField,
  enforcer: Enforcer,
  types: RuntimeTypes,
): { subscribe: Resolver; resolve: Resolver } {
  const { check, screen } = field;
  const admitted = new WeakMap<object, Admitted>();

  /** Undefined when the event holds nothing that the subscriber may see. */
  async function admit(
    ...[payload, args, context, start]: Parameters<Resolver>
  ): Promise<Admitted | undefined> {
    // New variables make a new execution, and so a new judge.
    const variableValues = Object.assign(Object.create(null), start.variableValues);
    const info = { ...start, rootValue: payload, path: { ...start.path }, variableValues };
    const refusal = await check?.(payload, args, context, info);
    const run = enforcer.runOf(context, info);
    const event = { payload, info, execution: run instanceof Error ? undefined : run.execution };
    if (refusal) return { ...event, refusal };
    if (!screen?.shape.hasTypeGuards) return event;

    const value = (async () => field.resolve(payload, { ...args }, context, info))();
    const judged = await screen.authorizer(value, context, info);
    if (judged.failure) return { ...event, refusal: judged.failure };
    const { refused, count } = judged.rows;
    return refused > 0 && refused === count ? undefined : { ...event, judged };
  }

  /** One payload goes to many subscribers, so each gets its own object that reads the same. */
  function envelopeOf(event: Admitted): object {
    const envelope = Object.create(typeof event.payload === 'object' ? event.payload : null) as object;
    admitted.set(envelope, event);
    return envelope;
  }

  const subscribe: Resolver = async (root, args, context, info) => {
    const run = enforcer.runOf(context, info);
    const refusal =
      (await check?.(root, args, context, info)) ??
      (run instanceof Error && screen?.shape.hasTypeGuards && !enforcer.dryRun ? failure(run) : undefined);
    if (refusal) throw errorOf(refusal, info);
    const stream = (await field.subscribe(root, { ...args }, context, info)) as AsyncIterable<unknown> | null;
    if (typeof stream?.[Symbol.asyncIterator] !== 'function') return stream;

    const source = stream[Symbol.asyncIterator]();
    let isOver = false;
    // Not a generator: its `return` would wait for the next event before it removed the listener.
    const events: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]: () => events,
      async next() {
        while (!isOver) {
          const step = await source.next();
          if (step.done) return step;
          const event = await admit(step.value, args, context, info);
          if (isOver || !event) continue;
          if (event.refusal) await events.return!().catch(ignore);
          if (event.refusal?.kind !== 'omit') return { done: false, value: envelopeOf(event) };
        }
        return DONE;
      },
      async return() {
        if (isOver) return DONE;
        isOver = true;
        await source.return?.();
        return DONE;
      },
    };
    return events;
  };

  const resolve: Resolver = (source, args, context, info) => {
    const event = admitted.get(source as object);
    // A server may run a subscription like a query, with no stream at all.
    if (!event) return field.guarded(source, args, context, info);
    if (event.refusal) throw errorOf(event.refusal, info);
    const own = { ...info, rootValue: event.payload };
    if (event.execution?.session !== findSession(context)) {
      return field.guarded(event.payload, args, context, own);
    }
    event.execution?.continueIn(info);
    if (!event.judged) return field.screened(event.payload, args, context, own);
    types.carry(event.info, info);
    return screen!.result(event.judged, info);
  };

  return { subscribe, resolve };
}
