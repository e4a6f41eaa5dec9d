import { requestOf, type Call } from './call.js';

export interface Reply {
  readonly data?: Record<string, unknown> | null;
  readonly errors?: readonly { message: string; extensions?: { code?: string } }[];
}

/** The server's own words for why it said no. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }

  static of([error]: NonNullable<Reply['errors']>): Refusal {
    return new Refusal(error?.message ?? 'The server gave no reason.', error?.extensions?.code ?? '');
  }
}

/** The public GraphQL API, with the viewer's own token. */
export class Api {
  /** Relative, so that the console works wherever a proxy mounts the server. */
  readonly url = new URL('../graphql', location.href);

  constructor(
    private readonly token: string,
    private readonly onRejected: (reason: string) => void,
  ) {}

  get credentials(): { authorization: string } {
    return { authorization: `Bearer ${this.token}` };
  }

  async post(request: object, signal: AbortSignal | null = null): Promise<Reply> {
    const response = await fetch(this.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...this.credentials },
      body: JSON.stringify(request),
      signal,
    }).catch((error: unknown) => {
      throw signal?.aborted ? error : new Refusal('The server cannot be reached.', 'UNAVAILABLE');
    });
    const reply = (await response.json().catch(() => null)) as Reply | null;
    if (reply?.data || reply?.errors) return reply;
    throw new Refusal(`The server answered with status ${response.status}.`, 'UNAVAILABLE');
  }

  async ask<Result>(call: Call<Result>, signal?: AbortSignal): Promise<Result> {
    const { data, errors } = await this.post(requestOf(call), signal);
    if (!errors) return data?.result as Result;
    const refusal = Refusal.of(errors);
    if (refusal.code === 'UNAUTHENTICATED') this.onRejected(refusal.message);
    throw refusal;
  }
}
