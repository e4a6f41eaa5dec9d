/* The public result types. */
export type { Connection, Edge, Page } from './connection.js';
export type * from './results.generated.js';
