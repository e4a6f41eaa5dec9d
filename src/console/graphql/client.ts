import { buildRequest, type Call } from './call.js';

export interface GraphQLResponse {
  readonly data?: Record<string, unknown> | null;
  readonly errors?: readonly { message: string; extensions?: { code?: string } }[];
}

/**
 * A failed request, with the server's message and code. The code is `UNAVAILABLE` if no GraphQL response
 * came.
 */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }

  static from([error]: NonNullable<GraphQLResponse['errors']>): ApiError {
    return new ApiError(error?.message ?? 'The server gave no reason.', error?.extensions?.code ?? '');
  }
}

/** Calls the public GraphQL API with the viewer's own token. */
export class ApiClient {
  /** The URL is relative, so that the console works wherever a proxy mounts the server. */
  readonly url = new URL('../graphql', location.href);

  constructor(
    private readonly token: string,
    private readonly onRejected: (reason: string) => void,
  ) {}

  get credentials(): { authorization: string } {
    return { authorization: `Bearer ${this.token}` };
  }

  async post(request: object, signal: AbortSignal | null = null): Promise<GraphQLResponse> {
    const httpResponse = await fetch(this.url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...this.credentials },
      body: JSON.stringify(request),
      signal,
    }).catch((error: unknown) => {
      throw signal?.aborted ? error : new ApiError('The server cannot be reached.', 'UNAVAILABLE');
    });
    const response = (await httpResponse.json().catch(() => null)) as GraphQLResponse | null;
    if (response?.data || response?.errors) return response;
    throw new ApiError(`The server answered with status ${httpResponse.status}.`, 'UNAVAILABLE');
  }

  /**
   * Returns the call's result, or throws an `ApiError`. If the token is rejected, it also calls `onRejected`.
   */
  async execute<Result>(call: Call<Result>, signal?: AbortSignal): Promise<Result> {
    const { data, errors } = await this.post(buildRequest(call), signal);
    if (!errors) return data?.result as Result;
    const apiError = ApiError.from(errors);
    if (apiError.code === 'UNAUTHENTICATED') this.onRejected(apiError.message);
    throw apiError;
  }
}
