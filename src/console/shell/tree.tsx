import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Connection, PageArgs } from '../graphql/call.js';
import type { ScopeNode } from '../graphql/types.js';
import { useSession } from '../state/context.js';
import { GLOBAL, isTenant, scopeLabel, type ScopeInfo } from '../state/scope-info.js';
import { useDebounced, useLoad, type Execute } from '../state/use-load.js';
import { Icon, type IconName } from '../ui/icon.js';
import { ErrorNotice, Loaded, Loading } from '../ui/states.js';
import { Ref } from '../ui/text.js';
import { TREE_PAGE_SIZE, loadChildren, loadTenants, searchScopes } from './load-scopes.js';
import { buildScopeHref } from './views.js';

export function scopeIcon({ ref, isGroup }: ScopeNode): IconName {
  return ref === GLOBAL ? 'global' : isTenant(ref) ? 'tenant' : isGroup ? 'group' : 'roleable';
}

interface CurrentScopeProps {
  scope: ScopeInfo | undefined;
}

export function ScopeTree({ roots, scope }: CurrentScopeProps & { roots: Connection<ScopeNode> }): VNode {
  const { me } = useSession();
  const [typed, setTyped] = useState('');
  const text = useDebounced(typed.trim());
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
        {text && <Matches roots={roots.nodes} text={text} scope={scope} />}
        <ul hidden={Boolean(text)}>
          {roots.nodes.map((node) => (
            <Branch key={node.ref} node={node} scope={scope} />
          ))}
          {me && hasNextPage && endCursor && (
            <ShowMore
              id=""
              after={endCursor}
              list={(execute, pageArgs) => loadTenants(execute, me, pageArgs)}
              scope={scope}
            />
          )}
          {roots.nodes.length === 0 && <li class="note">You hold nothing anywhere yet.</li>}
        </ul>
      </div>
    </nav>
  );
}

function Matches({
  roots,
  text,
  scope,
}: CurrentScopeProps & { roots: readonly ScopeNode[]; text: string }): VNode {
  const { me } = useSession();
  return (
    <Loaded load={useLoad([roots, text], (execute) => searchScopes(execute, me, roots, text))}>
      {({ found, more }) => (
        <ul aria-label="Matches">
          {found.map((node) => (
            <li key={node.ref} class="tree-row">
              <NodeLink node={node} scope={scope} />
            </li>
          ))}
          {found.length === 0 && <li class="note">No scope matches.</li>}
          {more && <li class="note">There may be more. Type more of the name.</li>}
        </ul>
      )}
    </Loaded>
  );
}

function NodeLink({ node, scope }: CurrentScopeProps & { node: ScopeNode }): VNode {
  const { route } = useSession();
  const label = scopeLabel(node);
  return (
    <a
      href={buildScopeHref(route, node.ref)}
      title={node.ref}
      aria-current={node.ref === scope?.on ? 'true' : undefined}
    >
      <Icon name={scopeIcon(node)} />
      {label === node.ref ? <Ref value={label} /> : <bdi>{label}</bdi>}
    </a>
  );
}

function Branch({ node, scope }: CurrentScopeProps & { node: ScopeNode }): VNode {
  const { me } = useSession();
  const isOnCurrentPath =
    node.ref === GLOBAL ||
    (scope?.path.some(({ ref }) => ref === node.ref && (ref !== scope.on || isTenant(ref))) ?? false);
  const [open, setOpen] = useState(isOnCurrentPath);
  useLayoutEffect(() => void (isOnCurrentPath && setOpen(true)), [isOnCurrentPath]);
  return (
    <li>
      <div class="tree-row">
        <button aria-label={`Inside ${scopeLabel(node)}`} aria-expanded={open} onClick={() => setOpen(!open)}>
          <Icon name="chevron" />
        </button>
        <NodeLink node={node} scope={scope} />
      </div>
      {open && (
        <ul>
          <Branches
            id={node.ref}
            list={(execute, pageArgs) => loadChildren(execute, me, node.ref, pageArgs)}
            scope={scope}
          />
        </ul>
      )}
    </li>
  );
}

interface BranchesProps extends CurrentScopeProps {
  id: string;
  after?: string;
  list(execute: Execute, pageArgs: PageArgs): Promise<Connection<ScopeNode>>;
}

function Branches(props: BranchesProps): VNode {
  const { id, after, list, scope } = props;
  const { data, error, reload } = useLoad([id, after], (execute) =>
    list(execute, { first: TREE_PAGE_SIZE, after }),
  );
  if (!data) return <li>{error ? <ErrorNotice error={error} retry={reload} /> : <Loading />}</li>;
  const { hasNextPage, endCursor } = data.pageInfo;
  return (
    <>
      {data.nodes.map((node) => (
        <Branch key={node.ref} node={node} scope={scope} />
      ))}
      {data.nodes.length === 0 && !after && <li class="note">Nothing inside</li>}
      {hasNextPage && endCursor && <ShowMore {...props} after={endCursor} />}
    </>
  );
}

function ShowMore(props: BranchesProps): VNode {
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
