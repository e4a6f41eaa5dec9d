import type { Locate } from '../../directives/options.js';
import { idOf } from '../../model/refs.js';
import type { HostDatabase } from './host-database.js';
import type { TypedMapping } from './mapping.js';
import { toRef } from './roleable-sync.js';

/**
 * Makes the `locate` function of one type. It finds rows whatever their tenant, because a guard must check a
 * row where it really is.
 */
export function createLocator(host: HostDatabase, mapping: TypedMapping): Locate {
  const toColumnValue = (id: string): string => {
    try {
      const canonical = idOf(toRef(host, mapping, id));
      return mapping.id.kind === 'text' ? id : canonical;
    } catch {
      // No column can hold this, so a malformed id finds no row.
      return '\0';
    }
  };
  return async (ids) => {
    const wanted = ids.map(toColumnValue);
    const positions = new Map(
      (await host.readPositions(mapping, wanted, undefined)).map((position) => [position.id, position]),
    );
    return wanted.map((id) => {
      const position = positions.get(id);
      return position ? { parent: position.parent, attributes: position.attributes } : null;
    });
  };
}
