import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { Api } from '../graphql/client.js';
import { viewer } from '../graphql/queries.js';
import { SessionContext } from '../state/context.js';
import { takeAddress, type Route } from '../state/route.js';
import { recall, remember } from '../state/storage.js';
import { Loading, Problem } from '../ui/states.js';
import { Frame } from './frame.js';
import { Doorway, SignIn } from './sign-in.js';

export function App(): VNode {
  const [first] = useState(takeAddress);
  const [route, setRoute] = useState(first.route);
  const [{ token, reason }, setLogin] = useState<{ token: string | null; reason?: string }>(() => ({
    token: first.token ?? recall('sessionStorage', 'token'),
  }));
  useLayoutEffect(() => remember('sessionStorage', 'token', token), [token]);
  useLayoutEffect(() => {
    const follow = (): void => {
      const address = takeAddress();
      setRoute(address.route);
      if (address.token) setLogin({ token: address.token });
    };
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const api = useMemo(() => new Api(token ?? '', (why) => setLogin({ token: null, reason: why })), [token]);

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

function SignedIn({ api, route, signOut }: { api: Api; route: Route; signOut(): void }): VNode {
  const [{ me, error }, setViewer] = useState<{ me?: string | null; error?: Error }>({});
  const [{ version, message }, setWrites] = useState({ version: 0, message: '' });
  const identify = (): void =>
    void api.ask(viewer()).then(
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
      <Doorway title="The console cannot open">
        <Problem error={error} retry={identify} />
        <button onClick={signOut}>Sign out</button>
      </Doorway>
    );
  }
  if (me === undefined) return <Loading />;
  const wrote = (text: string): void => setWrites((last) => ({ version: last.version + 1, message: text }));
  return (
    <SessionContext.Provider value={{ api, me, route, version, refresh, wrote }}>
      <Frame signOut={signOut} />
      <div class="toast" role="status">
        {message && <p>{message}</p>}
      </div>
    </SessionContext.Provider>
  );
}
