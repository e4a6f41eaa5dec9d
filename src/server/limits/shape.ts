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
import { MAX_NESTING, limitExceeded, nestedTooDeeply } from './exceeded.js';

/** A selection set, and the fragments that were entered to reach it. */
interface ReachedSet {
  readonly set: SelectionSetNode;
  readonly viaFragments: readonly FragmentDefinitionNode[];
}

/** The fields that share one response key. Validation compares each of them with all the others. */
interface FieldGroup {
  count: number;
  /** An estimate of the work of looking at each of these fields once. */
  weight: number;
  readonly subSelections: ReachedSet[];
}

export function indexFragments(document: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = document.definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((node) => [node.name.value, node]));
}

/**
 * Throws `LIMIT_EXCEEDED` for a document that would be slow to validate. It must run before validation,
 * because graphql-js takes quadratic time over repeated fields. It stops at the first limit that is passed,
 * so its own time is bounded too.
 */
export function requireWithinShapeLimits(document: DocumentNode, limits: ServerLimits): void {
  const fragments = indexFragments(document);
  const entered = new Set<FragmentDefinitionNode>();
  const used = { tokens: 0, aliases: 0, comparisons: 0 };

  function spend(limit: keyof typeof used, amount: number, what: string): void {
    if ((used[limit] += amount) > limits[limit]) throw limitExceeded(limits, limit, what);
  }

  function measure(sets: readonly ReachedSet[], depth: number): void {
    if (depth > limits.depth) throw limitExceeded(limits, 'depth', 'The query is too deep');
    const groups = new Map<string, FieldGroup>();
    let spreads = 0;
    let selections = 0;

    // Validation visits a field again for each inline fragment around it. `times` counts those visits.
    function collect({ set, viaFragments }: ReachedSet, nesting: number, times: number): void {
      if (nesting > MAX_NESTING || viaFragments.length > MAX_NESTING) throw nestedTooDeeply('A fragment');
      for (const node of set.selections) {
        const size = measureSelection(node);
        spend('tokens', size, 'The query is too long once its fragments are written out');
        selections++;
        if (node.kind === Kind.FIELD) {
          if (node.alias) spend('aliases', 1, 'The query has too many aliases');
          const group = getOrAdd(groups, (node.alias ?? node.name).value, () => ({
            count: 0,
            weight: 0,
            subSelections: [] as ReachedSet[],
          }));
          group.count++;
          group.weight += times * (size + (node.selectionSet?.selections.length ?? 0));
          if (node.selectionSet) group.subSelections.push({ set: node.selectionSet, viaFragments });
        } else if (node.kind === Kind.INLINE_FRAGMENT) {
          collect({ set: node.selectionSet, viaFragments }, nesting + 1, times + 1);
        } else {
          spreads += times;
          const fragment = fragments.get(node.name.value);
          // An unknown fragment or a cycle is skipped here, because validation will report it.
          if (!fragment || viaFragments.includes(fragment)) continue;
          entered.add(fragment);
          collect({ set: fragment.selectionSet, viaFragments: [...viaFragments, fragment] }, nesting + 1, 1);
        }
      }
    }

    for (const each of sets) collect(each, 0, 1);
    const repeats = 'The query repeats too many fields or fragments';
    spend('comparisons', Math.ceil((spreads * selections) / 4), repeats);
    for (const { count, weight, subSelections } of groups.values()) {
      spend('comparisons', (count - 1) * weight, repeats);
      if (subSelections.length > 0) measure(subSelections, depth + 1);
    }
  }

  for (const node of document.definitions) {
    if (node.kind !== Kind.OPERATION_DEFINITION) continue;
    for (const { type, defaultValue } of node.variableDefinitions ?? []) {
      requireShallowType(type);
      if (defaultValue) measureValue(defaultValue, 0);
    }
    measure([{ set: node.selectionSet, viaFragments: [] }], 1);
  }
  for (const node of document.definitions) {
    if (node.kind === Kind.FRAGMENT_DEFINITION && !entered.has(node))
      measure([{ set: node.selectionSet, viaFragments: [node] }], 1);
  }
}

function measureSelection(node: SelectionNode): number {
  let size = 1;
  for (const owner of [node, ...(node.directives ?? [])]) {
    if (owner !== node) size++;
    if ('arguments' in owner) for (const { value } of owner.arguments ?? []) size += measureValue(value, 0);
  }
  return size;
}

function measureValue(node: ValueNode, depth: number): number {
  if (depth > MAX_NESTING) throw nestedTooDeeply('A value');
  if (node.kind === Kind.LIST)
    return node.values.reduce((sum, part) => sum + measureValue(part, depth + 1), 1);
  if (node.kind === Kind.OBJECT)
    return node.fields.reduce((sum, { value }) => sum + measureValue(value, depth + 1), 1);
  return 1 + ('value' in node && typeof node.value === 'string' ? node.value.length >> 6 : 0);
}

function requireShallowType(type: TypeNode): void {
  for (let depth = 0; type.kind !== Kind.NAMED_TYPE; type = type.type) {
    if (++depth > MAX_NESTING) throw nestedTooDeeply('A type');
  }
}
