import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useSession } from '../state/context.js';
import { GLOBAL, labelOf, type Place } from '../state/place.js';
import { hrefOf } from '../state/route.js';
import { Icon } from '../ui/icon.js';
import { Empty } from '../ui/states.js';
import { iconOf } from './tree.js';
import { VIEWS, hrefOn, isOffered } from './views.js';

export function ScopePage({ place }: { place: Place }): VNode {
  const { route } = useSession();
  const { on, path } = place;
  const node = path.at(-1) ?? { ref: on };
  const label = labelOf(node);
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
                <a key={above.ref} href={hrefOn(route, above.ref)}>
                  <bdi>{labelOf(above)}</bdi>
                </a>
              ))}
            </nav>
          )}
          <Icon name={iconOf(node)} />
          <h1>{label}</h1>
          {label !== on && <code>{on}</code>}
          {on === GLOBAL && <span class="muted">What is held here holds everywhere.</span>}
        </div>
        <nav class="tabs" aria-label="Views" ref={tabs}>
          {VIEWS.filter((each) => each === view || isOffered(each, place)).map((each) => (
            <a
              key={each.name}
              href={hrefOf(each.name, { on })}
              aria-current={each === view ? 'page' : undefined}
            >
              {each.title}
            </a>
          ))}
        </nav>
      </div>
      <div class="view" data-view={view?.name}>
        {place.suspended && <p class="notice bad">You are suspended here.</p>}
        {view?.needs && !place.may(view.needs) && <p class="notice">This view needs {view.needs} here.</p>}
        {!place.stored && (
          <p class="notice warn">
            This scope is not stored. It holds no roles, and checks treat it as directly under global.
          </p>
        )}
        {view ? (
          <view.component key={on} place={place} />
        ) : (
          <Empty title="No such page">Choose a view above.</Empty>
        )}
      </div>
    </>
  );
}
