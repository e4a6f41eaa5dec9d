import type { FastifyBaseLogger } from 'fastify';
import { CloseCode, type Server } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RostraError, badInput } from '../../model/errors.js';
import type { Authentication, IncomingRequest } from '../auth/authenticator.js';
import { limitExceeded } from '../limits/exceeded.js';
import type { ServerDependencies } from '../dependencies.js';

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const MAX_REASON_BYTES = 123;

/** How long a client may take to answer a close. */
const CLOSE_TIMEOUT_MS = 2000;
/** A client that sends a message while this much output waits for it is not reading, and is disconnected. */
const MAX_UNREAD_BYTES = 32 * 2 ** 20;

const IDENTITY_HEADERS = ['authorization', 'x-tenant', 'x-account-slug'];

/**
 * One client's WebSocket. It keeps the client's credentials, but never the rights that they gave. The
 * credentials are verified again for each operation and each event, so a revocation takes effect at once.
 */
export class SocketConnection {
  /** The number of queries and mutations under way, plus the subscriptions that are still starting. */
  runningOperations = 0;
  readonly streams: Set<AsyncIterator<unknown>> = new Set();
  #request: IncomingRequest;
  #actFor: unknown;
  #callerId: string | undefined;
  #receivedPong = true;
  #rechecking = false;
  #draining = false;

  constructor(
    readonly socket: WebSocket,
    request: IncomingRequest,
    private readonly deps: ServerDependencies,
    /** The number of open sockets for each `callerId`. All connections share this map. */
    private readonly socketCounts: Map<string, number>,
    readonly log: FastifyBaseLogger,
  ) {
    this.#request = request;
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

  /** Hands the socket's messages to graphql-ws, and cleans up when the socket closes. */
  attach(protocol: Server<SocketConnection>): void {
    const { socket } = this;
    const closed = protocol.opened(
      {
        protocol: socket.protocol,
        send: (data) =>
          new Promise((resolve) => (this.isOpen ? socket.send(data, () => resolve()) : resolve())),
        close: (code, reason) => this.#close(code ?? 1000, reason ?? ''),
        onMessage: (handle) =>
          socket.on('message', (data) => {
            if (socket.bufferedAmount > MAX_UNREAD_BYTES) socket.terminate();
            else if (this.isOpen) handle(String(data)).catch((error: unknown) => this.closeWithError(error));
          }),
      },
      this,
    );
    socket.on('pong', () => (this.#receivedPong = true));
    // This only logs, because `ws` has already closed the socket with the right close code.
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.log.info({ code: error.code }, 'socket failed'),
    );
    socket.once('close', (code) => {
      this.log.info({ code }, 'socket closed');
      if (this.#callerId !== undefined) this.#adjustSocketCount(this.#callerId, -1);
      // The streams are ended here, because graphql-ws loses track of one whose id was reused while it
      // started.
      const ended = [...this.streams].map((stream) => stream.return?.());
      Promise.all([...ended, closed(code, '')]).catch((err: unknown) =>
        this.log.error({ err }, 'internal error'),
      );
    });
  }

  /**
   * Authenticates the `connection_init` message. Browsers cannot set a socket's headers, so the connection
   * parameters may hold them. A parameter wins over the header of the same name.
   */
  async connect(parameters: Readonly<Record<string, unknown>> = {}): Promise<void> {
    const headers = Object.fromEntries(IDENTITY_HEADERS.map((name) => [name, this.#request.headers[name]]));
    for (const [key, value] of [...Object.entries(parameters.headers ?? {}), ...Object.entries(parameters)]) {
      const name = key.toLowerCase();
      if (!IDENTITY_HEADERS.includes(name) || value == null) continue;
      if (typeof value !== 'string') throw badInput(`The connection parameter ${name} must be text.`);
      headers[name] = value;
    }
    this.#request = { headers, ip: this.#request.ip };
    this.#actFor = parameters.actFor;

    const { callerId, session } = await this.authenticate();
    const { limits } = this.deps.settings;
    if (!this.isOpen) return;
    if ((this.socketCounts.get(callerId) ?? 0) >= limits.callerSockets)
      throw limitExceeded(limits, 'callerSockets', 'You have too many sockets');
    this.#adjustSocketCount((this.#callerId = callerId), 1);
    this.log.info({ caller: session.subject ?? callerId }, 'socket opened');
  }

  authenticate(): Promise<Authentication> {
    if (this.#draining) throw new RostraError('UNAVAILABLE', 'The server is stopping.');
    return this.deps.authenticator.authenticate(this.#request, this.#actFor);
  }

  /** Throws once the token has expired, or the key has been revoked. */
  async requireCredentials(): Promise<void> {
    await this.deps.authenticator.verifyCredentials(this.#request);
  }

  /**
   * Closes the socket if its credentials are no longer valid. While they cannot be verified, the socket stays
   * open, but is sent no event.
   */
  recheckCredentials(): void {
    if (this.#callerId === undefined || this.#rechecking) return;
    this.#rechecking = true;
    void this.requireCredentials()
      .catch((error: unknown) => (error as RostraError).code === 'UNAVAILABLE' || this.closeWithError(error))
      .finally(() => (this.#rechecking = false));
  }

  /** Sends a ping, or disconnects the client if it did not answer the previous one. */
  ping(): void {
    if (!this.#receivedPong) return this.socket.terminate();
    this.#receivedPong = false;
    if (this.isOpen) this.socket.ping();
  }

  /**
   * Closes the socket with the close code for an error. After 4403 (`Forbidden`), the graphql-ws client
   * reconnects with new parameters, which may hold a new token.
   */
  closeWithError(error: unknown): void {
    const { message, extensions } = this.deps.errorReporter.format(error, this.log);
    const code = String(extensions?.code);
    const closeCodes: Record<string, number> = {
      UNAUTHENTICATED: CloseCode.Forbidden,
      ACCOUNT_SUSPENDED: CloseCode.Forbidden,
      BAD_USER_INPUT: CloseCode.BadRequest,
      LIMIT_EXCEEDED: TRY_AGAIN_LATER,
      UNAVAILABLE: TRY_AGAIN_LATER,
    };
    this.#close(closeCodes[code] ?? CloseCode.InternalServerError, `${code}: ${message}`);
  }

  /**
   * Refuses new operations, and closes the socket once the queries and mutations under way have been
   * answered.
   */
  drain(): void {
    this.#draining = true;
    if (this.runningOperations === 0) this.#close(GOING_AWAY, 'The server is stopping.');
  }

  finishOperation(): void {
    // The close is deferred, because graphql-ws sends the operation's result after this returns.
    if (--this.runningOperations === 0 && this.#draining) setImmediate(() => this.drain());
  }

  #close(code: number, reason: string): void {
    if (!this.isOpen) return;
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_BYTES));
    setTimeout(() => this.socket.terminate(), CLOSE_TIMEOUT_MS).unref();
  }

  #adjustSocketCount(callerId: string, change: number): void {
    const count = (this.socketCounts.get(callerId) ?? 0) + change;
    if (count === 0) this.socketCounts.delete(callerId);
    else this.socketCounts.set(callerId, count);
  }
}
