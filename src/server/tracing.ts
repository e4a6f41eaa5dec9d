import type { IncomingHttpHeaders } from 'node:http';
import { SpanKind, SpanStatusCode, context, propagation, trace, type Span } from '@opentelemetry/api';
import type { ExecutionResult, OperationDefinitionNode } from 'graphql';

// OpenTelemetry's API does nothing until the process registers an SDK, which may happen at any time.
const tracer = trace.getTracer('rostra');

export interface Statement {
  readonly text: string;
  readonly milliseconds: number;
  readonly failed: boolean;
}

/**
 * Calls `handle` inside a new span, which continues the client's trace. `handle` must see that the span is
 * ended.
 */
export function traceRequest(
  { id, method, headers }: { id: string; method: string; headers: IncomingHttpHeaders },
  route: string,
  handle: (span: Span) => void,
): void {
  // If Node's HTTP instrumentation is loaded, it has already read the headers and started the server span.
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

/**
 * Adds an operation's type and name to a span. Its text and variables are left out: they may hold personal
 * data.
 */
export function recordOperation(operation: OperationDefinitionNode, span = trace.getActiveSpan()): void {
  span?.setAttributes({
    'graphql.operation.type': operation.operation,
    'graphql.operation.name': operation.name?.value.slice(0, 100),
  });
}

/** Runs a socket's operation inside a span of its own. For a subscription, the span covers only its start. */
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

/**
 * Records a span for a finished SQL statement. One outside a request, such as a poll for changes, gets no
 * span.
 */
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
