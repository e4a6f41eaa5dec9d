import { isDeepStrictEqual } from 'node:util';
import {
  GraphQLIncludeDirective,
  GraphQLSkipDirective,
  Kind,
  getArgumentValues,
  getDirectiveValues,
  type FieldNode,
  type GraphQLResolveInfo,
  type SelectionSetNode,
} from 'graphql';
import type { Guard } from '../build/bind-guard.js';
import type { Run } from './enforcer.js';
import { givenGuards } from './active-guards.js';
import type { TypePlan } from '../build/collect-guards.js';

/** What conditions see as `context`. */
export interface Facts {
  readonly args: Readonly<Record<string, unknown>>;
}

export const NO_FACTS: Facts = Object.freeze({ args: Object.freeze({}) });

/** A guard that an object is about to meet. */
export interface Selected {
  readonly guard: Guard;
  readonly facts: Facts;
  /** Its answer rests on the object alone: not on arguments, nor on a context that may yet change. */
  readonly isPlain: boolean;
}

function select(guard: Guard, facts: Facts): Selected {
  return {
    guard,
    facts,
    isPlain: facts === NO_FACTS && guard.scope.paths.every(({ root }) => root === 'self'),
  };
}

/**
 * The guards of a type, and of those of its fields that the query selects under this one. This only
 * says what to load ahead: each field still runs its own guards, with the arguments it really gets.
 */
export function selectedGuards(run: Run, plan: TypePlan, info: GraphQLResolveInfo): readonly Selected[] {
  let byType = run.selections.get(info.fieldNodes);
  if (!byType) run.selections.set(info.fieldNodes, (byType = new Map()));
  let selected = byType.get(plan.type.name);
  if (!selected) byType.set(plan.type.name, (selected = collect(run, plan, info)));
  return selected;
}

/** The object that was loaded ahead for these arguments, since a remote judge knows it by identity. */
export function factsFor(run: Run | Error, node: FieldNode, args: Facts['args']): Facts {
  const ahead = run instanceof Error ? undefined : run.facts.get(node);
  return ahead && isDeepStrictEqual({ ...ahead.args }, { ...args }) ? ahead : { args };
}

function collect(run: Run, plan: TypePlan, info: GraphQLResolveInfo): Selected[] {
  const { variableValues, fragments } = info;
  const selected = plan.guards.map((guard) => select(guard, NO_FACTS));
  const typeNames = [plan.type, ...plan.type.getInterfaces()].map(({ name }) => name);
  const seen = new Set<string>();

  function addField(node: FieldNode): void {
    const field = plan.fields.get(node.name.value);
    const key = (node.alias ?? node.name).value;
    if (!field || seen.has(key)) return;
    seen.add(key);
    let facts = NO_FACTS;
    if (field.field.args.length > 0) {
      facts = factsFor(run, node, getArgumentValues(field.field, node, variableValues));
      run.facts.set(node, facts);
    }
    for (const guard of givenGuards(field, facts.args, node, variableValues)) {
      const isSame = (other: Selected): boolean =>
        other.facts === facts && other.guard.demand === guard.demand && other.guard.scope === guard.scope;
      if (facts !== NO_FACTS || !selected.some(isSame)) selected.push(select(guard, facts));
    }
  }

  function visit(selectionSet: SelectionSetNode | undefined): void {
    for (const node of selectionSet?.selections ?? []) {
      if (getDirectiveValues(GraphQLSkipDirective, node, variableValues)?.if === true) continue;
      if (getDirectiveValues(GraphQLIncludeDirective, node, variableValues)?.if === false) continue;
      if (node.kind === Kind.FIELD) {
        addField(node);
        continue;
      }
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        if (seen.has(`...${node.name.value}`)) continue;
        seen.add(`...${node.name.value}`);
      }
      const fragment = node.kind === Kind.FRAGMENT_SPREAD ? fragments[node.name.value] : node;
      const condition = fragment?.typeCondition?.name.value;
      if (condition === undefined || typeNames.includes(condition) || isUnionOf(condition)) {
        visit(fragment?.selectionSet);
      }
    }
  }

  function isUnionOf(name: string): boolean {
    const type = info.schema.getType(name);
    return (
      type != null && 'getTypes' in type && type.getTypes().some((member) => member.name === plan.type.name)
    );
  }

  try {
    if (!plan.isRoot) for (const node of info.fieldNodes) visit(node.selectionSet);
  } catch {
    // A bad argument is for the executor to report, at its own field.
  }
  return selected;
}
