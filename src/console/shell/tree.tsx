import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Page, Slice } from '../graphql/call.js';
import type { Node } from '../graphql/types.js';
import { useSession } from '../state/context.js';
import { GLOBAL, isTenant, labelOf, type Place } from '../state/place.js';
import { useLoad, useSettled, type Ask } from '../state/use-load.js';
import { Icon, type IconName } from '../ui/icon.js';
import { Loaded, Loading, Problem } from '../ui/states.js';
import { Ref } from '../ui/text.js';
import { BRANCH_SIZE, loadChildren, loadTenants, search } from './roots.js';
import { hrefOn } from './views.js';

export function iconOf({ ref, isGroup }: Node): IconName {
  return ref === GLOBAL ? 'global' : isTenant(ref) ? 'tenant' : isGroup ? 'group' : 'roleable';
}

interface Here {
  place: Place | undefined;
}

export function Tree({ roots, place }: Here & { roots: Page<Node> }): VNode {
  const { me } = useSession();
  const [typed, setTyped] = useState('');
  const text = useSettled(typed.trim());
  const { hasNextPage, endCursor } = roots.pageInfo;
  return (
    <nav class="tree" aria-label="Scopes">
      <input
        type="search"
        aria-label="Search scopes"
        placeholder="Search scopes"
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <div class="branches">
        {text && <Matches roots={roots.nodes} text={text} place={place} />}
        <ul hidden={Boolean(text)}>
          {roots.nodes.map((node) => (
            <Branch key={node.ref} node={node} place={place} />
          ))}
          {me && hasNextPage && endCursor && (
            <More id="" after={endCursor} list={(ask, slice) => loadTenants(ask, me, slice)} place={place} />
          )}
          {roots.nodes.length === 0 && <li class="note">You hold nothing anywhere yet.</li>}
        </ul>
      </div>
    </nav>
  );
}

function Matches({ roots, text, place }: Here & { roots: readonly Node[]; text: string }): VNode {
  const { me } = useSession();
  return (
    <Loaded load={useLoad([roots, text], (ask) => search(ask, me, roots, text))}>
      {({ found, more }) => (
        <ul aria-label="Matches">
          {found.map((node) => (
            <li key={node.ref} class="twig">
              <NodeLink node={node} place={place} />
            </li>
          ))}
          {found.length === 0 && <li class="note">No scope matches.</li>}
          {more && <li class="note">There may be more. Type more of the name.</li>}
        </ul>
      )}
    </Loaded>
  );
}

function NodeLink({ node, place }: Here & { node: Node }): VNode {
  const { route } = useSession();
  const label = labelOf(node);
  return (
    <a
      href={hrefOn(route, node.ref)}
      title={node.ref}
      aria-current={node.ref === place?.on ? 'true' : undefined}
    >
      <Icon name={iconOf(node)} />
      {label === node.ref ? <Ref value={label} /> : <bdi>{label}</bdi>}
    </a>
  );
}

function Branch({ node, place }: Here & { node: Node }): VNode {
  const { me } = useSession();
  const leads =
    node.ref === GLOBAL ||
    (place?.path.some(({ ref }) => ref === node.ref && (ref !== place.on || isTenant(ref))) ?? false);
  const [open, setOpen] = useState(leads);
  useLayoutEffect(() => void (leads && setOpen(true)), [leads]);
  return (
    <li>
      <div class="twig">
        <button aria-label={`Inside ${labelOf(node)}`} aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name="chevron" />
        </button>
        <NodeLink node={node} place={place} />
      </div>
      {open && (
        <ul>
          <Branches
            id={node.ref}
            list={(ask, slice) => loadChildren(ask, me, node.ref, slice)}
            place={place}
          />
        </ul>
      )}
    </li>
  );
}

interface Listing extends Here {
  id: string;
  after?: string;
  list(ask: Ask, slice: Slice): Promise<Page<Node>>;
}

function Branches(props: Listing): VNode {
  const { id, after, list, place } = props;
  const { data, error, reload } = useLoad([id, after], (ask) => list(ask, { first: BRANCH_SIZE, after }));
  if (!data) return <li>{error ? <Problem error={error} retry={reload} /> : <Loading />}</li>;
  const { hasNextPage, endCursor } = data.pageInfo;
  return (
    <>
      {data.nodes.map((node) => (
        <Branch key={node.ref} node={node} place={place} />
      ))}
      {data.nodes.length === 0 && !after && <li class="note">Nothing inside</li>}
      {hasNextPage && endCursor && <More {...props} after={endCursor} />}
    </>
  );
}

function More(props: Listing): VNode {
  const [wanted, setWanted] = useState(false);
  if (wanted) return <Branches {...props} />;
  return (
    <li class="note">
      <button class="link" onClick={() => setWanted(true)}>
        Show more
      </button>
    </li>
  );
}
