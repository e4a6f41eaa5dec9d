export type Params = Readonly<Record<string, string | undefined>>;

/**
 * The view and its parameters. They live in the URL's fragment, so links can be shared and no server logs
 * them.
 */
export interface Route {
  readonly view: string;
  readonly params: Params;
}

export function buildHref(view: string, params: Params): string {
  const given = Object.entries(params).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const search = new URLSearchParams(given).toString().replaceAll('%3A', ':');
  return `#/${view}${search && `?${search}`}`;
}

/**
 * Reads the route and any token from the URL. The token is removed at once, so that a copied link does not
 * hold it.
 */
export function consumeLocation(): { route: Route; token: string | undefined } {
  const [, view = '', search = ''] = /^#(?:\/([^?]*)\??)?(.*)$/s.exec(location.hash) ?? [];
  const { token, ...params } = Object.fromEntries(new URLSearchParams(search));
  if (token !== undefined) history.replaceState(null, '', buildHref(view, params));
  return { route: { view, params }, token };
}
