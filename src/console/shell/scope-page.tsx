import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useSession } from '../state/context.js';
import { GLOBAL, scopeLabel, type ScopeInfo } from '../state/scope-info.js';
import { buildHref } from '../state/route.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/states.js';
import { scopeIcon } from './tree.js';
import { VIEWS, buildScopeHref, hasTab } from './views.js';

export function ScopePage({ scope }: { scope: ScopeInfo }): VNode {
  const { route } = useSession();
  const { on, path } = scope;
  const node = path.at(-1) ?? { ref: on };
  const label = scopeLabel(node);
  const view = VIEWS.find(({ name }) => name === (route.view || 'roster'));
  const tabs = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    document.title = `${view?.title ?? 'Not found'} · ${label} · Rostra`;
    const current = tabs.current?.querySelector<HTMLElement>('[aria-current]');
    if (current) tabs.current?.scrollTo({ left: current.offsetLeft - 120 });
  }, [view, label]);

  return (
    <>
      <div class="heading">
        <div class="title">
          {path.length > 1 && (
            <nav class="crumbs" aria-label="Scopes above">
              {path.slice(0, -1).map((above) => (
                <a key={above.ref} href={buildScopeHref(route, above.ref)}>
                  <bdi>{scopeLabel(above)}</bdi>
                </a>
              ))}
            </nav>
          )}
          <Icon name={scopeIcon(node)} />
          <h1>{label}</h1>
          {label !== on && <code>{on}</code>}
          {on === GLOBAL && <span class="muted">What is held here holds everywhere.</span>}
        </div>
        <nav class="tabs" aria-label="Views" ref={tabs}>
          {VIEWS.filter((each) => each === view || hasTab(each, scope)).map((each) => (
            <a
              key={each.name}
              href={buildHref(each.name, { on })}
              aria-current={each === view ? 'page' : undefined}
            >
              {each.title}
            </a>
          ))}
        </nav>
      </div>
      <div class="view" data-view={view?.name}>
        {scope.suspended && <p class="notice bad">You are suspended here.</p>}
        {view?.needs && !scope.may(view.needs) && <p class="notice">This view needs {view.needs} here.</p>}
        {!scope.stored && (
          <p class="notice warn">
            This scope is not stored. It holds no roles, and checks treat it as directly under global.
          </p>
        )}
        {view ? (
          <view.component key={on} scope={scope} />
        ) : (
          <Empty title="No such page">Choose a view above.</Empty>
        )}
      </div>
    </>
  );
}
