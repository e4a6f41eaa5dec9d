import {
  Kind,
  type DocumentNode,
  type FragmentDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  type TypeNode,
  type ValueNode,
} from 'graphql';
import { getOrAdd } from '../../model/collections.js';
import type { ServerLimits } from './defaults.js';
import { MAX_NESTING, exceeded, nestedTooDeeply } from './exceeded.js';

/** A selection set, and the fragments that were entered to reach it. */
interface Reached {
  readonly set: SelectionSetNode;
  readonly through: readonly FragmentDefinitionNode[];
}

/** The fields that share one key of the response. */
interface Twins {
  count: number;
  weight: number;
  readonly below: Reached[];
}

export function fragmentsOf(document: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((node) => [node.name.value, node]));
}

/**
 * Refuses a document that would be slow to validate. It runs before validation, since graphql-js takes
 * quadratic time over repeated fields, and it stops at the first limit passed, so its own time is bounded too.
 */
export function requireModestShape(document: DocumentNode, limits: ServerLimits): void {
  const fragments = fragmentsOf(document);
  const entered = new Set<FragmentDefinitionNode>();
  const used = { tokens: 0, aliases: 0, comparisons: 0 };

  function spend(limit: keyof typeof used, amount: number, what: string): void {
    if ((used[limit] += amount) > limits[limit]) throw exceeded(limits, limit, what);
  }

  function measure(sets: readonly Reached[], depth: number): void {
    if (depth > limits.depth) throw exceeded(limits, 'depth', 'The query is too deep');
    const keys = new Map<string, Twins>();
    let spreads = 0;
    let selections = 0;

    // Validation looks at a field again for each inline fragment around it: `times` counts that.
    function collect({ set, through }: Reached, nesting: number, times: number): void {
      if (nesting > MAX_NESTING || through.length > MAX_NESTING) throw nestedTooDeeply('A fragment');
      for (const node of set.selections) {
        const size = sizeOfSelection(node);
        spend('tokens', size, 'The query is too long once its fragments are written out');
        selections++;
        if (node.kind === Kind.FIELD) {
          if (node.alias) spend('aliases', 1, 'The query has too many aliases');
          const renameAliases = getOrAdd(keys, (node.alias ?? node.name).value, () => ({
            count: 0,
            weight: 0,
            below: [] as Reached[],
          }));
          renameAliases.count++;
          renameAliases.weight += times * (size + (node.selectionSet?.selections.length ?? 0));
          if (node.selectionSet) renameAliases.below.push({ set: node.selectionSet, through });
        } else if (node.kind === Kind.INLINE_FRAGMENT) {
          collect({ set: node.selectionSet, through }, nesting + 1, times + 1);
        } else {
          spreads += times;
          const fragment = fragments.get(node.name.value);
          // Validation reports an unknown fragment, and a cycle.
          if (!fragment || through.includes(fragment)) continue;
          entered.add(fragment);
          collect({ set: fragment.selectionSet, through: [...through, fragment] }, nesting + 1, 1);
        }
      }
    }

    for (const each of sets) collect(each, 0, 1);
    const repeats = 'The query repeats too many fields or fragments';
    spend('comparisons', Math.ceil((spreads * selections) / 4), repeats);
    for (const { count, weight, below } of keys.values()) {
      spend('comparisons', (count - 1) * weight, repeats);
      if (below.length > 0) measure(below, depth + 1);
    }
  }

  for (const node of document.definitions) {
    if (node.kind !== Kind.OPERATION_DEFINITION) continue;
    for (const { type, defaultValue } of node.variableDefinitions ?? []) {
      requireShallowType(type);
      if (defaultValue) sizeOfValue(defaultValue, 0);
    }
    measure([{ set: node.selectionSet, through: [] }], 1);
  }
  for (const node of document.definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION && !entered.has(node))
      measure([{ set: node.selectionSet, through: [node] }], 1);
  }
}

function sizeOfSelection(node: SelectionNode): number {
  let size = 1;
  for (const owner of [node, ...(node.directives ?? [])]) {
    if (owner !== node) size++;
    if ('arguments' in owner) for (const { value } of owner.arguments ?? []) size += sizeOfValue(value, 0);
  }
  return size;
}

function sizeOfValue(node: ValueNode, depth: number): number {
  if (depth > MAX_NESTING) throw nestedTooDeeply('A value');
  if (node.kind === Kind.LIST)
    return node.values.reduce((sum, part) => sum + sizeOfValue(part, depth + 1), 1);
  if (node.kind === Kind.OBJECT)
    return node.fields.reduce((sum, { value }) => sum + sizeOfValue(value, depth + 1), 1);
  return 1 + ('value' in node && typeof node.value === 'string' ? node.value.length >> 6 : 0);
}

function requireShallowType(type: TypeNode): void {
  for (let depth = 0; type.kind !== Kind.NAMED_TYPE; type = type.type) {
    if (++depth > MAX_NESTING) throw nestedTooDeeply('A type');
  }
}
