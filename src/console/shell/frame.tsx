import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Page } from '../graphql/call.js';
import type { Node } from '../graphql/types.js';
import { useSession } from '../state/context.js';
import { GLOBAL, loadPlace } from '../state/place.js';
import { hrefOf } from '../state/route.js';
import { switchTheme } from '../state/theme.js';
import { useLoad, type Ask } from '../state/use-load.js';
import { Brand, Icon } from '../ui/icon.js';
import { Loaded } from '../ui/states.js';
import { Ref } from '../ui/text.js';
import { BRANCH_SIZE, loadReached, loadTenants, seesEverything } from './roots.js';
import { ScopePage } from './scope-page.js';
import { Tree } from './tree.js';

const LAST_PAGE = { hasNextPage: false, endCursor: null };

async function loadRoots(ask: Ask, me: string | null): Promise<Page<Node>> {
  const slice = { first: BRANCH_SIZE };
  const [everything, tenants] = await Promise.all([
    seesEverything(ask, me),
    me === null ? null : loadTenants(ask, me, slice),
  ]);
  if (everything || tenants === null) return { nodes: [{ ref: GLOBAL }], pageInfo: LAST_PAGE };
  return tenants.nodes.length > 0
    ? tenants
    : { ...(await loadReached(ask, me, GLOBAL, slice)), pageInfo: LAST_PAGE };
}

export function Frame({ signOut }: { signOut(): void }): VNode {
  const { me, route } = useSession();
  const [menu, setMenu] = useState(false);
  const main = useRef<HTMLElement>(null);
  const roots = useLoad('roots', (ask) => loadRoots(ask, me));
  const on =
    route.params.on ?? (roots.data || roots.error ? (roots.data?.nodes[0]?.ref ?? GLOBAL) : undefined);
  const place = useLoad([on], async (ask) => (on === undefined ? undefined : loadPlace(ask, me, on)));
  useEffect(() => setMenu(false), [route]);
  useLayoutEffect(() => {
    // Whoever gets this link may have another first scope, so the address names it.
    if (on && !route.params.on) location.replace(hrefOf(route.view || 'roster', { ...route.params, on }));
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
        <Loaded load={roots}>{(page) => <Tree roots={page} place={place.data} />}</Loaded>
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
        <Loaded load={place}>{(found) => found && <ScopePage place={found} />}</Loaded>
      </main>
    </div>
  );
}
