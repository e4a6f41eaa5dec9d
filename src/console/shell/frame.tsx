import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Connection } from '../graphql/call.js';
import type { ScopeNode } from '../graphql/types.js';
import { useSession } from '../state/context.js';
import { GLOBAL, loadScopeInfo } from '../state/scope-info.js';
import { buildHref } from '../state/route.js';
import { switchTheme } from '../state/theme.js';
import { useLoad, type Execute } from '../state/use-load.js';
import { Brand, Icon } from '../ui/icon.js';
import { Loaded } from '../ui/states.js';
import { Ref } from '../ui/text.js';
import { TREE_PAGE_SIZE, canListGlobal, loadAccessibleScopes, loadTenants } from './load-scopes.js';
import { ScopePage } from './scope-page.js';
import { ScopeTree } from './tree.js';

const LAST_PAGE = { hasNextPage: false, endCursor: null };

async function loadRoots(execute: Execute, me: string | null): Promise<Connection<ScopeNode>> {
  const pageArgs = { first: TREE_PAGE_SIZE };
  const [everything, tenants] = await Promise.all([
    canListGlobal(execute, me),
    me === null ? null : loadTenants(execute, me, pageArgs),
  ]);
  if (everything || tenants === null) return { nodes: [{ ref: GLOBAL }], pageInfo: LAST_PAGE };
  return tenants.nodes.length > 0
    ? tenants
    : { ...(await loadAccessibleScopes(execute, me, GLOBAL, pageArgs)), pageInfo: LAST_PAGE };
}

export function Frame({ signOut }: { signOut(): void }): VNode {
  const { me, route } = useSession();
  const [menu, setMenu] = useState(false);
  const main = useRef<HTMLElement>(null);
  const roots = useLoad('roots', (execute) => loadRoots(execute, me));
  const on =
    route.params.on ?? (roots.data || roots.error ? (roots.data?.nodes[0]?.ref ?? GLOBAL) : undefined);
  const scope = useLoad([on], async (execute) =>
    on === undefined ? undefined : loadScopeInfo(execute, me, on),
  );
  useEffect(() => setMenu(false), [route]);
  useLayoutEffect(() => {
    // The default scope differs between viewers, so it is written into the URL to make the link shareable.
    if (on && !route.params.on) location.replace(buildHref(route.view || 'roster', { ...route.params, on }));
  }, [on, route]);

  return (
    <div class="frame">
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <header class={menu ? 'side open' : 'side'}>
        <div class="top">
          <Brand />
          <button class="menu" aria-expanded={menu} onClick={() => setMenu(!menu)}>
            <Icon name="menu" /> Scopes
          </button>
        </div>
        <Loaded load={roots}>{(page) => <ScopeTree roots={page} scope={scope.data} />}</Loaded>
        <div class="account">
          <Icon name="subject" />
          <span class="who">{me === null ? 'Operator' : <Ref value={me} />}</span>
          <button class="plain" title="Light or dark" aria-label="Light or dark" onClick={switchTheme}>
            <Icon name="theme" />
          </button>
          <button class="plain" title="Sign out" aria-label="Sign out" onClick={signOut}>
            <Icon name="leave" />
          </button>
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <Loaded load={scope}>{(found) => found && <ScopePage scope={found} />}</Loaded>
      </main>
    </div>
  );
}
