import { isDeepStrictEqual } from 'node:util';
import { doesFragmentConditionMatch, getFieldEntryKey } from '@graphql-tools/utils';
import {
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  Kind,
  getArgumentValues,
  getDirectiveValues,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLResolveInfo,
  type SelectionSetNode,
} from 'graphql';
import { findActiveGuards } from './active-guards.js';
import { isSameCheck, type Guard, type GuardedType } from './guard.js';

/** What the policy's conditions see as `context`. It is not the GraphQL context. */
export interface ConditionContext {
  readonly args: Readonly<Record<string, unknown>>;
}

/** The condition context of a type's guards, and of a field that takes no arguments. */
export const NO_ARGUMENTS: ConditionContext = Object.freeze({ args: Object.freeze({}) });

/** A guard that the query is about to run on an object. */
export interface SelectedGuard {
  readonly guard: Guard;
  readonly conditionContext: ConditionContext;
  /**
   * True when the result depends neither on arguments nor on the GraphQL context, which may yet change.
   * Only such a result may be prefetched.
   */
  readonly dependsOnlyOnSelf: boolean;
}

/**
 * Reads the query to predict which guards will run on the objects that a field returns. This only decides
 * what to load ahead. Each field still runs its own guards, with the arguments that it really gets.
 */
export class GuardSelector {
  readonly #selected = new Map<readonly FieldNode[], Map<GuardedType, readonly SelectedGuard[]>>();
  readonly #conditionContexts = new Map<FieldNode, ConditionContext>();

  /** Returns the type's own guards, and those of its fields that the query selects under this field. */
  select(type: GuardedType, info: GraphQLResolveInfo): readonly SelectedGuard[] {
    let byType = this.#selected.get(info.fieldNodes);
    if (!byType) this.#selected.set(info.fieldNodes, (byType = new Map()));
    let selected = byType.get(type);
    if (!selected) byType.set(type, (selected = this.#collect(type, info)));
    return selected;
  }

  /**
   * Returns the object that the look-ahead used for this field, if the arguments are still equal, so that
   * an Authorizer can recognize the request by identity.
   */
  getConditionContext(node: FieldNode, args: ConditionContext['args']): ConditionContext {
    const earlier = this.#conditionContexts.get(node);
    return earlier && isDeepStrictEqual({ ...earlier.args }, { ...args }) ? earlier : { args };
  }

  #collect(type: GuardedType, info: GraphQLResolveInfo): SelectedGuard[] {
    const { variableValues } = info;
    const selected = type.guards.map((guard) => toSelectedGuard(guard, NO_ARGUMENTS));
    if (type.isRoot) return selected;
    const responseKeys = new Set<string>();

    const addField = (node: FieldNode): void => {
      const field = type.fields.get(node.name.value);
      const key = getFieldEntryKey(node);
      if (!field || responseKeys.has(key)) return;
      responseKeys.add(key);
      let conditionContext = NO_ARGUMENTS;
      if (field.definition.args.length > 0) {
        const args = getArgumentValues(field.definition, node, variableValues);
        conditionContext = this.getConditionContext(node, args);
        this.#conditionContexts.set(node, conditionContext);
      }
      for (const guard of findActiveGuards(field, conditionContext.args, node, variableValues)) {
        const isDuplicate =
          conditionContext === NO_ARGUMENTS &&
          selected.some(
            (other) => other.conditionContext === NO_ARGUMENTS && isSameCheck(other.guard, guard),
          );
        if (!isDuplicate) selected.push(toSelectedGuard(guard, conditionContext));
      }
    };

    try {
      forEachSubfield(type.definition.name, info, addField);
    } catch {
      // The executor will report a bad argument itself, at the field that has it.
    }
    return selected;
  }
}

function toSelectedGuard(guard: Guard, conditionContext: ConditionContext): SelectedGuard {
  const dependsOnlyOnSelf =
    conditionContext === NO_ARGUMENTS && guard.template.paths.every(({ root }) => root === 'self');
  return { guard, conditionContext, dependsOnlyOnSelf };
}

/**
 * Visits the fields that the query selects on objects of one type, under the field of `info`.
 *
 * `collectSubFields` of @graphql-tools/utils expands a deferred fragment again at each spread, so a short
 * query can make it do exponential work. Here each fragment is visited once.
 */
function forEachSubfield(typeName: string, info: GraphQLResolveInfo, visit: (node: FieldNode) => void): void {
  const { schema, fragments, variableValues } = info;
  // Fragments are matched by identity, and the running schema has its own copy of the type.
  const type = schema.getType(typeName) as GraphQLObjectType;
  const visitedFragments = new Set<string>();

  function visitSelections(selectionSet: SelectionSetNode | undefined): void {
    for (const node of selectionSet?.selections ?? []) {
      if (getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true) continue;
      if (getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if === false) continue;
      if (node.kind === Kind.FIELD) {
        visit(node);
        continue;
      }
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        if (visitedFragments.has(node.name.value)) continue;
        visitedFragments.add(node.name.value);
      }
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
      if (fragment && doesFragmentConditionMatch(schema, fragment, type)) {
        visitSelections(fragment.selectionSet);
      }
    }
  }

  for (const node of info.fieldNodes) visitSelections(node.selectionSet);
}
