import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { ApiClient } from '../graphql/client.js';
import { viewer } from '../graphql/queries.js';
import { SessionContext } from '../state/context.js';
import { consumeLocation, type Route } from '../state/route.js';
import { readStorage, writeStorage } from '../state/storage.js';
import { ErrorNotice, Loading } from '../ui/states.js';
import { Frame } from './frame.js';
import { SignIn, SignInLayout } from './sign-in.js';

export function App(): VNode {
  const [first] = useState(consumeLocation);
  const [route, setRoute] = useState(first.route);
  const [{ token, reason }, setLogin] = useState<{ token: string | null; reason?: string }>(() => ({
    token: first.token ?? readStorage('sessionStorage', 'token'),
  }));
  useLayoutEffect(() => writeStorage('sessionStorage', 'token', token), [token]);
  useLayoutEffect(() => {
    const follow = (): void => {
      const address = consumeLocation();
      setRoute(address.route);
      if (address.token) setLogin({ token: address.token });
    };
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const api = useMemo(
    () => new ApiClient(token ?? '', (why) => setLogin({ token: null, reason: why })),
    [token],
  );

  if (!token || !/^[ -~]+$/.test(token)) {
    const why = token ? 'That is not a token or a key: it has characters that none has.' : reason;
    return <SignIn reason={why} signIn={(given) => setLogin({ token: given })} />;
  }
  const signOut = (): void => {
    location.hash = '';
    setLogin({ token: null });
  };
  return <SignedIn key={token} api={api} route={route} signOut={signOut} />;
}

function SignedIn({ api, route, signOut }: { api: ApiClient; route: Route; signOut(): void }): VNode {
  const [{ me, error }, setViewer] = useState<{ me?: string | null; error?: Error }>({});
  const [{ version, message }, setWrites] = useState({ version: 0, message: '' });
  const identify = (): void =>
    void api.execute(viewer()).then(
      (found) => setViewer({ me: found?.ref ?? null }),
      (failure: Error) => setViewer({ error: failure }),
    );
  const refresh = (): void => setWrites((last) => ({ ...last, version: last.version + 1 }));
  useLayoutEffect(identify, []);
  useEffect(() => {
    // Rights may have changed while the viewer was in another tab.
    const returned = (): void => void (document.hidden || refresh());
    document.addEventListener('visibilitychange', returned);
    return () => document.removeEventListener('visibilitychange', returned);
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setWrites((last) => ({ ...last, message: '' })), 5000);
    return () => clearTimeout(timer);
  }, [version]);

  if (error) {
    return (
      <SignInLayout title="The console cannot open">
        <ErrorNotice error={error} retry={identify} />
        <button onClick={signOut}>Sign out</button>
      </SignInLayout>
    );
  }
  if (me === undefined) return <Loading />;
  const reportWrite = (text: string): void =>
    setWrites((last) => ({ version: last.version + 1, message: text }));
  return (
    <SessionContext.Provider value={{ api, me, route, version, refresh, reportWrite }}>
      <Frame signOut={signOut} />
      <div class="toast" role="status">
        {message && <p>{message}</p>}
      </div>
    </SessionContext.Provider>
  );
}
