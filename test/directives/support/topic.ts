import { EventEmitter, on } from 'node:events';

/** The least of a pub/sub, with its listeners in view. */
export class Topic {
  readonly #emitter = new EventEmitter();
  everListened = false;

  get listeners(): number {
    return this.#emitter.listenerCount('event');
  }

  publish(...payloads: unknown[]): void {
    for (const payload of payloads) this.#emitter.emit('event', payload);
  }

  listen(): AsyncIterableIterator<unknown> {
    this.everListened = true;
    const events = on(this.#emitter, 'event');
    const iterator: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () => events.next().then((step) => (step.done ? step : { value: step.value[0] })),
      return: () => events.return!(),
    };
    return iterator;
  }
}
