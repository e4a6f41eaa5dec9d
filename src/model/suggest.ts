import { suggestionList } from 'graphql/jsutils/suggestionList.js';
import { quote } from './errors.js';

/** Returns ` Did you mean "x"?` for the nearest candidate, or the empty string when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > 200) return '';
  const [nearest] = suggestionList(name, [...candidates]);
  return nearest === undefined ? '' : ` Did you mean ${quote(nearest)}?`;
}
