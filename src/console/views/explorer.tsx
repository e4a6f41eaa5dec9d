import type { VNode } from 'preact';
import { useLoad } from '../state/use-load.js';
import type { ScopeInfo } from '../state/scope-info.js';
import { Loaded } from '../ui/states.js';

/**
 * Loads the explorer on demand, because the editor and graphql-js are larger than the rest of the console.
 */
export function ExplorerView({ scope }: { scope: ScopeInfo }): VNode {
  const load = useLoad('explorer', () => import('../explorer/explorer.js'));
  return <Loaded load={load}>{({ Explorer }) => <Explorer on={scope.on} />}</Loaded>;
}
