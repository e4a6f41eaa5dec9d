import {
  getNamedType,
  isEnumType,
  isInputObjectType,
  isNonNullType,
  isSpecifiedScalarType,
  type GraphQLField,
  type GraphQLInputType,
  type GraphQLObjectType,
} from 'graphql';
import { quote } from '../../model/errors.js';
import type { Demand } from '../../model/authorizer.js';
import { didYouMean } from '../../model/suggest.js';
import type { WrittenGuard } from './annotation-reader.js';
import type { Mistakes } from './mistakes.js';
import { SESSION_SCOPE, type Scope } from './parse-template.js';

/** A guard as it applies to one object type, or to one field of one. */
export interface Guard {
  readonly coordinate: string;
  readonly demand: Demand;
  readonly scope: Scope;
  readonly omit: boolean;
}

export interface Binding {
  readonly type: GraphQLObjectType;
  readonly isRoot: boolean;
  /** Undefined for a guard on the objects themselves. */
  readonly field: GraphQLField<unknown, unknown> | undefined;
  /** The `@roleable` refs that a guard without `on` could mean. */
  readonly roleables: readonly Scope[];
}

/** Settles a guard's scope where it applies, and checks that its paths can give something there. */
export function bind(written: WrittenGuard, binding: Binding, mistakes: Mistakes): Guard {
  const { type, isRoot, field, roleables } = binding;
  const { place, demand } = written;
  const where = field ? `${type.name}.${field.name}` : type.name;
  const scope = written.scope ?? roleables[0] ?? SESSION_SCOPE;

  if (!written.scope && roleables.length > 1) {
    const refs = roleables.map(({ text }) => quote(text)).join(' and ');
    mistakes.add(
      place,
      `The interfaces of ${type.name} give it the refs ${refs}. Give it its own @roleable.`,
    );
  } else if (scope === SESSION_SCOPE && !isRoot) {
    mistakes.add(place, `This guard has no scope. Give it "on", or give ${type.name} a @roleable ref.`);
  }
  for (const { root, keys } of scope.paths) {
    if (root === 'self' && isRoot) {
      mistakes.add(
        place,
        `${quote(scope.text)} needs self, but ${where} is judged before there is an object. Use {args.…}.`,
      );
    } else if (root === 'args') {
      const problem = field
        ? argumentProblem(keys, field.args, where)
        : 'A guard on a type cannot use args: it gives one answer, whichever field returned the object.';
      if (problem) mistakes.add(place, problem);
    }
  }

  const cannotOmit = written.omit && field !== undefined && isNonNullType(field.type);
  // A guard on a root type covers fields of every kind; those that cannot be null get the error.
  if (cannotOmit && place.coordinate.includes('.')) {
    mistakes.add(place, `OMIT gives null, but ${where} is ${field.type}. Make it nullable, or use ERROR.`);
  }
  return { coordinate: place.coordinate, demand, scope, omit: written.omit && !cannotOmit };
}

function argumentProblem(
  [key, ...rest]: readonly string[],
  inputs: readonly { name: string; type: GraphQLInputType }[],
  owner: string,
): string | undefined {
  const input = inputs.find(({ name }) => name === key);
  if (!input) {
    const names = inputs.map(({ name }) => name);
    return `${owner} has no ${owner.includes('.') ? 'argument' : 'field'} ${quote(key)}.${didYouMean(key!, names)}`;
  }
  const type = getNamedType(input.type);
  if (isInputObjectType(type)) {
    return rest.length > 0
      ? argumentProblem(rest, Object.values(type.getFields()), type.name)
      : `${quote(key)} is the input object ${type.name}, not an id. Name one of its fields.`;
  }
  if (rest.length > 0 && (isEnumType(type) || isSpecifiedScalarType(type))) {
    return `${quote(key)} is of type ${type.name}, so it has no ${quote(rest[0])}.`;
  }
  return type.name === 'Boolean' ? `${quote(key)} is a Boolean, not an id.` : undefined;
}

/** Drops repeats, and puts OMIT first: what one guard hides, another's error must not reveal. */
export function inOrder(guards: readonly Guard[]): readonly Guard[] {
  if (guards.length < 2) return guards;
  return guards
    .toSorted((a, b) => Number(b.omit) - Number(a.omit))
    .filter((a, index, all) => all.findIndex((b) => a.demand === b.demand && a.scope === b.scope) === index);
}
