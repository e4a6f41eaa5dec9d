import type { Locate } from '../../directives/options.js';
import { idOf } from '../../model/refs.js';
import type { Host } from './host.js';
import type { Typed } from './mapping.js';
import { refOf } from './mirror.js';

/** Finds rows whatever their tenant: a guard must judge a row where it really is. */
export function locatorOf(host: Host, mapping: Typed): Locate {
  const spelling = (id: string): string => {
    try {
      const canonical = idOf(refOf(host, mapping, id));
      return mapping.id.kind === 'text' ? id : canonical;
    } catch {
      return '\0';
    }
  };
  return async (ids) => {
    const wanted = ids.map(spelling);
    const places = new Map((await host.places(mapping, wanted, undefined)).map((place) => [place.id, place]));
    return wanted.map((id) => {
      const place = places.get(id);
      return place ? { parent: place.parent, attributes: place.attributes } : null;
    });
  };
}
