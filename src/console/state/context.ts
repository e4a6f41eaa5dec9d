import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Api } from '../graphql/client.js';
import type { Route } from './route.js';

export interface Session {
  readonly api: Api;
  /** Null for the operator. */
  readonly me: string | null;
  readonly route: Route;
  /** Grows with each write, which makes everything on the page read again. */
  readonly version: number;
  refresh(): void;
  /** Tells the viewer that a write went through. */
  wrote(message: string): void;
}

export const SessionContext = createContext<Session | null>(null);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (session === null) throw new Error('There is no session before signing in.');
  return session;
}
