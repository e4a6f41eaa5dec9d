import type { IncomingHttpHeaders } from 'node:http';
import { SpanKind, SpanStatusCode, context, propagation, trace, type Span } from '@opentelemetry/api';
import type { ExecutionResult, OperationDefinitionNode } from 'graphql';

// The API package does nothing until the process registers an SDK, which may happen at any time.
const tracer = trace.getTracer('rostra');

export interface Statement {
  readonly text: string;
  readonly milliseconds: number;
  readonly failed: boolean;
}

/** Runs the rest of a request inside its span, which continues the caller's trace. The caller ends it. */
export function traceRequest(
  { id, method, headers }: { id: string; method: string; headers: IncomingHttpHeaders },
  route: string,
  handle: (span: Span) => void,
): void {
  // Node's HTTP instrumentation, where it is loaded, has read the headers and made the server's span.
  const isNested = trace.getActiveSpan() !== undefined;
  const parent = isNested ? context.active() : propagation.extract(context.active(), headers);
  const attributes = { 'http.request.method': method, 'http.route': route, 'rostra.request_id': id };
  const kind = isNested ? SpanKind.INTERNAL : SpanKind.SERVER;
  tracer.startActiveSpan(`${method} ${route}`, { kind, attributes }, parent, handle);
}

export function endRequestSpan(span: Span, status: number): void {
  span.setAttribute('http.response.status_code', status);
  if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}

/** Neither the query's text nor its variables are recorded: they may hold people's data. */
export function recordOperation(operation: OperationDefinitionNode, span = trace.getActiveSpan()): void {
  span?.setAttributes({
    'graphql.operation.type': operation.operation,
    'graphql.operation.name': operation.name?.value.slice(0, 100),
  });
}

/** A span for an operation on a socket. For a subscription it covers the start. */
export function traceOperation<Result extends ExecutionResult | AsyncIterable<unknown>>(
  operation: OperationDefinitionNode,
  run: () => Result | Promise<Result>,
): Promise<Result> {
  return tracer.startActiveSpan(operation.operation, { kind: SpanKind.SERVER, root: true }, async (span) => {
    recordOperation(operation, span);
    try {
      return await run();
    } finally {
      span.end();
    }
  });
}

/** Outside a request, such as while polling for subscriptions, a statement gets no span. */
export function traceStatement({ text, milliseconds, failed }: Statement): void {
  if (!trace.getActiveSpan()?.isRecording()) return;
  const end = Date.now();
  const span = tracer.startSpan('postgresql', {
    kind: SpanKind.CLIENT,
    startTime: new Date(end - milliseconds),
    attributes: { 'db.system.name': 'postgresql', 'db.query.text': text },
  });
  if (failed) span.setStatus({ code: SpanStatusCode.ERROR });
  span.end(new Date(end));
}
