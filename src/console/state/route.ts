export type Params = Readonly<Record<string, string | undefined>>;

/** All that a view shows is named in the fragment, so a link can be shared and no server logs it. */
export interface Route {
  readonly view: string;
  readonly params: Params;
}

export function hrefOf(view: string, params: Params): string {
  const given = Object.entries(params).filter((pair): pair is [string, string] => Boolean(pair[1]));
  const search = new URLSearchParams(given).toString().replaceAll('%3A', ':');
  return `#/${view}${search && `?${search}`}`;
}

/** Reads the address. A token in it is taken out at once, so it is not in a link that is copied later. */
export function takeAddress(): { route: Route; token: string | undefined } {
  const [, view = '', search = ''] = /^#(?:\/([^?]*)\??)?(.*)$/s.exec(location.hash) ?? [];
  const { token, ...params } = Object.fromEntries(new URLSearchParams(search));
  if (token !== undefined) history.replaceState(null, '', hrefOf(view, params));
  return { route: { view, params }, token };
}
