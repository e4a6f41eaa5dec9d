import { present } from '../model/collections.js';
import { GLOBAL, textProblem } from '../model/refs.js';
import type { Viewer } from '../model/results.js';
import type { Caller } from '../runtime/caller.js';
import { Presenter } from '../runtime/presenter.js';
import { mayChoose } from '../runtime/visibility.js';
import { Workspace } from '../runtime/operation-context.js';

export async function viewer(caller: Caller): Promise<Viewer | null> {
  const ref = caller.subject;
  if (ref === null) return null;
  const chosen = caller.identity.tenant ?? GLOBAL;
  const workspace = await Workspace.open(caller, { scopes: [chosen] });
  const scope = workspace.scope(chosen);
  return {
    ref,
    tenant: (await mayChoose(workspace, scope)) ? new Presenter(workspace).tenant(scope) : null,
    suspended: workspace.standing(caller.principalFor(ref), scope).suspension !== undefined,
  };
}

/** Whether one of the caller's principals is suspended on `global`. */
export async function isSuspendedEverywhere(caller: Caller): Promise<boolean> {
  const { principals } = caller;
  if (principals.length === 0) return false;
  const facts = await caller.gather({ holders: principals.map(({ ref }) => ref) });
  return principals.some(
    (principal) => present(facts.standing(principal, GLOBAL, caller.runtime.now())).suspension,
  );
}

/** The tenant that a slug chooses. One that the caller has nothing to do with is as one that does not exist: null. */
export async function tenantBySlug(caller: Caller, slug: string): Promise<string | null> {
  if (caller.isAnonymous || textProblem(slug, 255)) return null;
  const workspace = await Workspace.open(caller, { slugs: [slug] });
  const ref = workspace.facts.shelves.slugs.get(slug)?.record;
  if (ref == null) return null;
  await workspace.load({ scopes: [ref] });
  return (await mayChoose(workspace, workspace.scope(ref))) ? ref : null;
}
