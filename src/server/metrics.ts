import { Counter, Gauge, Histogram, Registry, collectDefaultMetrics } from 'prom-client';
import { traceStatement, type Statement } from './tracing.js';

const DURATION_BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** One server's Prometheus metrics. No label holds text from a caller, so the number of series is bounded. */
export class Metrics {
  readonly registry: Registry = new Registry();

  readonly #requests = new Histogram({
    name: 'rostra_http_request_duration_seconds',
    help: 'HTTP requests, by route and status.',
    labelNames: ['route', 'status'],
    buckets: DURATION_BUCKETS,
    registers: [this.registry],
  });

  readonly #statements = new Histogram({
    name: 'rostra_sql_statement_duration_seconds',
    help: 'SQL statements, by outcome.',
    labelNames: ['outcome'],
    buckets: DURATION_BUCKETS,
    registers: [this.registry],
  });

  readonly #errors = new Counter({
    name: 'rostra_errors_total',
    help: 'Errors sent to clients, by code.',
    labelNames: ['code'],
    registers: [this.registry],
  });

  /** Records a SQL statement's duration and span. Pass it to `Rostra.open` as the option of the same name. */
  readonly onStatement = (statement: Statement): void => {
    this.#statements.observe({ outcome: statement.failed ? 'failed' : 'ok' }, statement.milliseconds / 1000);
    traceStatement(statement);
  };

  /**
   * Adds metrics for the process's memory, CPU and event loop. Their observers run until the process ends.
   */
  watchProcess(): void {
    collectDefaultMetrics({ register: this.registry });
  }

  gauge(name: string, help: string, read: () => number): void {
    new Gauge({
      name,
      help,
      registers: [this.registry],
      collect() {
        this.set(read());
      },
    });
  }

  countRequest(route: string, status: number, milliseconds: number): void {
    this.#requests.observe({ route, status }, milliseconds / 1000);
  }

  countError(code: string): void {
    this.#errors.inc({ code });
  }
}
