import type { VNode } from 'preact';
import { useLoad } from '../state/use-load.js';
import type { Place } from '../state/place.js';
import { Loaded } from '../ui/states.js';

/** The editor and graphql-js outweigh the rest of the console, so they load only here. */
export function ExplorerView({ place }: { place: Place }): VNode {
  const load = useLoad('explorer', () => import('../explorer/explorer.js'));
  return <Loaded load={load}>{({ Explorer }) => <Explorer on={place.on} />}</Loaded>;
}
