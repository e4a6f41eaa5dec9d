import type { FastifyBaseLogger } from 'fastify';
import { CloseCode, type Server } from 'graphql-ws';
import type { WebSocket } from 'ws';
import { RostraError } from '../../model/errors.js';
import type { Authentication, IncomingRequest } from '../auth/authenticator.js';
import { limitExceeded } from '../limits/exceeded.js';
import type { ServerDependencies } from '../dependencies.js';

const GOING_AWAY = 1001;
const TRY_AGAIN_LATER = 1013;
const MAX_REASON_BYTES = 123;

/** How long a client may take to answer a close. */
const CLOSE_TIMEOUT_MS = 2000;
/** A client that keeps sending while this much waits for it is not reading. */
const MAX_UNREAD_BYTES = 32 * 2 ** 20;

const IDENTITY_HEADERS = ['authorization', 'x-tenant', 'x-account-slug'];

/** One socket. It keeps the credentials and never the rights: each operation and each event shows them anew. */
export class SocketConnection {
  /** Queries and mutations under way, and subscriptions that are starting. */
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
    /** How many sockets each account has. */
    private readonly socketCounts: Map<string, number>,
    readonly log: FastifyBaseLogger,
  ) {
    this.#request = request;
  }

  get isOpen(): boolean {
    return this.socket.readyState === this.socket.OPEN;
  }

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
    // ws has already closed the socket, with the code for the fault.
    socket.on('error', (error: NodeJS.ErrnoException) =>
      this.log.info({ code: error.code }, 'socket failed'),
    );
    socket.once('close', (code) => {
      this.log.info({ code }, 'socket closed');
      if (this.#callerId !== undefined) this.#adjustSocketCount(this.#callerId, -1);
      // graphql-ws loses track of a stream whose id was used again while it started.
      const ended = [...this.streams].map((stream) => stream.return?.());
      Promise.all([...ended, closed(code, '')]).catch((err: unknown) =>
        this.log.error({ err }, 'internal error'),
      );
    });
  }

  /** Browsers cannot set a socket's headers, so the connection's parameters stand for them, and come first. */
  async connect(parameters: Readonly<Record<string, unknown>> = {}): Promise<void> {
    const headers = Object.fromEntries(IDENTITY_HEADERS.map((name) => [name, this.#request.headers[name]]));
    for (const [key, value] of [...Object.entries(parameters.headers ?? {}), ...Object.entries(parameters)]) {
      const name = key.toLowerCase();
      if (!IDENTITY_HEADERS.includes(name) || value == null) continue;
      if (typeof value !== 'string')
        throw new RostraError('BAD_USER_INPUT', `The connection parameter ${name} must be text.`);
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

  /** Closes a socket whose credentials have ended. While they cannot be checked it stays, and is sent no event. */
  recheckCredentials(): void {
    if (this.#callerId === undefined || this.#rechecking) return;
    this.#rechecking = true;
    void this.requireCredentials()
      .catch((error: unknown) => (error as RostraError).code === 'UNAVAILABLE' || this.closeWithError(error))
      .finally(() => (this.#rechecking = false));
  }

  ping(): void {
    if (!this.#receivedPong) return this.socket.terminate();
    this.#receivedPong = false;
    if (this.isOpen) this.socket.ping();
  }

  /** After 4403, graphql-ws's client connects again with new parameters, which may hold a new token. */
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

  /** Closes once the queries and mutations under way have been answered. */
  drain(): void {
    this.#draining = true;
    if (this.runningOperations === 0) this.#close(GOING_AWAY, 'The server is stopping.');
  }

  finishOperation(): void {
    // The answer is sent after this returns.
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
