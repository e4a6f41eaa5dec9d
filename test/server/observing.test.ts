import { context, propagation, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { expect, test, vi } from 'vitest';
import { Metrics } from '../../src/server/metrics.js';
import { cleanUp } from '../support/database.js';
import { ADMIN_KEY, JWT_SECRET, serve, tokenFor } from '../support/server.js';
import { CHECK, VIEWER, openAcme } from './fixture.js';

const metricsKey = 'the-metrics-key-of-the-tests';
const metrics = new Metrics();
const rostra = await openAcme({ onStatement: metrics.onStatement });
const { url, endpoint, ask, logs } = await serve(rostra, { metricsKey }, { metrics });
const ada = await tokenFor('ada');

test("a request has one line in the log, under the client's id or a new one", async () => {
  const { headers } = await ask(ada, `query Mine ${VIEWER}`, {}, { 'x-request-id': 'abc-123' });
  expect(headers.get('x-request-id')).toBe('abc-123');
  await vi.waitFor(() =>
    expect(logs.filter(({ reqId }) => reqId === 'abc-123')).toMatchObject([
      { level: 'info', route: '/graphql', status: 200, caller: 'user:ada', operation: 'Mine' },
    ]),
  );
  const long = await ask(ada, VIEWER, {}, { 'x-request-id': 'x'.repeat(500) });
  expect(long.headers.get('x-request-id')).toMatch(/^[\da-f-]{36}$/);
});

test('the log holds no token, key, secret or variable', async () => {
  const create =
    'mutation ($name: String) { createApiKey(input: { assignable: "service:x", name: $name }) { key } }';
  const { key } = (await ask(ADMIN_KEY, create, { name: 'private-name' })).data.createApiKey;
  for (const bearer of [key, `${key}x`, ada, `${ada}x`]) await ask(bearer, VIEWER);
  await fetch(`${endpoint}?token=${ada}`);
  await fetch(`${url}/${key}`);
  await vi.waitFor(() => expect(logs.at(-1).status).toBe(404));
  for (const secret of [key, ada, ADMIN_KEY, JWT_SECRET, 'private-name'])
    expect(JSON.stringify(logs)).not.toContain(secret);
});

test('metrics need their key, which opens nothing else, and count requests, errors and statements', async () => {
  const scrape = (bearer?: string) =>
    fetch(`${url}/metrics`, { headers: bearer ? { authorization: `Bearer ${bearer}` } : {} });
  const read = async (series: string) => {
    const lines = (await (await scrape(metricsKey)).text()).split('\n');
    return Number(lines.find((line) => line.startsWith(`${series} `))?.split(' ')[1] ?? 0);
  };
  const statuses = await Promise.all(
    [undefined, ada, ADMIN_KEY].map(async (bearer) => (await scrape(bearer)).status),
  );
  expect(statuses).toEqual([401, 401, 200]);
  expect((await ask(metricsKey, CHECK)).status).toBe(401);

  const series = [
    'rostra_http_request_duration_seconds_count{route="/graphql",status="200"}',
    'rostra_errors_total{code="FORBIDDEN"}',
    'rostra_sql_statement_duration_seconds_count{outcome="ok"}',
  ];
  const stranger = await tokenFor('stranger');
  await ask(stranger, CHECK);
  const before = await Promise.all(series.map(read));
  await ask(stranger, CHECK);
  expect(await Promise.all(series.map(read))).toEqual(before.map((count) => count + 1));
  expect(await read('rostra_cache_bytes')).toBeGreaterThan(0);
});

test("a request's span continues the caller's trace, and holds its statement's", async () => {
  await ask(ada, CHECK);
  const exporter = new InMemorySpanExporter();
  trace.setGlobalTracerProvider(
    new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }),
  );
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  propagation.setGlobalPropagator(new W3CTraceContextPropagator());
  cleanUp(() => [trace, context, propagation].forEach((api) => api.disable()));

  const traceId = 'ab'.repeat(16);
  await ask(ada, `query Asked ${CHECK}`, {}, { traceparent: `00-${traceId}-${'cd'.repeat(8)}-01` });
  await vi.waitFor(() => expect(exporter.getFinishedSpans()).toHaveLength(2));
  const [statement, request] = exporter.getFinishedSpans();
  expect([request.name, request.spanContext().traceId]).toEqual(['POST /graphql', traceId]);
  expect(request.attributes).toMatchObject({
    'graphql.operation.name': 'Asked',
    'http.response.status_code': 200,
  });
  expect(statement.parentSpanContext?.spanId).toBe(request.spanContext().spanId);
  expect(logs.at(-1).traceId).toBe(traceId);
});
