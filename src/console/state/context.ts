import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ApiClient } from '../graphql/client.js';
import type { Route } from './route.js';

export interface ConsoleSession {
  readonly api: ApiClient;
  /** The viewer's ref, or null for the operator. */
  readonly me: string | null;
  readonly route: Route;
  /** A counter that grows with each write or refresh, which makes everything on the page reload. */
  readonly version: number;
  refresh(): void;
  /** Tells the viewer that a write succeeded, and reloads the page's data. */
  reportWrite(message: string): void;
}

export const SessionContext = createContext<ConsoleSession | null>(null);

export function useSession(): ConsoleSession {
  const session = useContext(SessionContext);
  if (session === null) throw new Error('There is no session before signing in.');
  return session;
}
