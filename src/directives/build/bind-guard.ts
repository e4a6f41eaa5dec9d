import {
  getNamedType,
  isEnumType,
  isInputObjectType,
  isNonNullType,
  isSpecifiedScalarType,
  type GraphQLInputType,
  type GraphQLObjectType,
} from 'graphql';
import { quote } from '../../model/errors.js';
import { didYouMean } from '../../model/suggest.js';
import type { Field, Guard } from '../execute/guard.js';
import type { ScopeTemplate } from '../execute/scope-template.js';
import type { DeclaredGuard } from './annotation-reader.js';
import type { MistakeCollector } from './mistakes.js';
import { SESSION_TEMPLATE } from './parse-template.js';

/** The object type, or the field of one, that a guard is being applied to. */
export interface Binding {
  readonly type: GraphQLObjectType;
  readonly isRoot: boolean;
  /** Undefined for a guard that runs on each object of the type. */
  readonly field: Field | undefined;
  /** The `@roleable` refs that a guard without `on` could mean. More than one is a mistake. */
  readonly roleables: readonly ScopeTemplate[];
}

/**
 * Chooses the guard's template for this type or field, and validates the template's paths and `onDeny`
 * there.
 */
export function bindGuard(declared: DeclaredGuard, binding: Binding, mistakes: MistakeCollector): Guard {
  const { type, isRoot, field, roleables } = binding;
  const { position, demand } = declared;
  const where = field ? `${type.name}.${field.name}` : type.name;
  const template = declared.template ?? roleables[0] ?? SESSION_TEMPLATE;

  if (!declared.template && roleables.length > 1) {
    const refs = roleables.map(({ text }) => quote(text)).join(' and ');
    mistakes.add(
      position,
      `The interfaces of ${type.name} give it the refs ${refs}. Give it its own @roleable.`,
    );
  } else if (template === SESSION_TEMPLATE && !isRoot) {
    mistakes.add(position, `This guard has no scope. Give it "on", or give ${type.name} a @roleable ref.`);
  }
  for (const { root, keys } of template.paths) {
    if (root === 'self' && isRoot) {
      mistakes.add(
        position,
        `${quote(template.text)} needs self, but ${where} is judged before there is an object. Use {args.…}.`,
      );
    } else if (root === 'args') {
      const problem = field
        ? findArgumentProblem(keys, field.args, where)
        : 'A guard on a type cannot use args: it gives one answer, whichever field returned the object.';
      if (problem) mistakes.add(position, problem);
    }
  }

  const cannotOmit = declared.omit && field !== undefined && isNonNullType(field.type);
  // OMIT on a root type is no mistake. It covers all of the type's fields, and non-null ones get the error.
  if (cannotOmit && position.coordinate.includes('.')) {
    mistakes.add(position, `OMIT gives null, but ${where} is ${field.type}. Make it nullable, or use ERROR.`);
  }
  return { coordinate: position.coordinate, demand, template, omit: declared.omit && !cannotOmit };
}

/** Returns a message if the keys do not lead to an argument or input field that can hold an id. */
function findArgumentProblem(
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
      ? findArgumentProblem(rest, Object.values(type.getFields()), type.name)
      : `${quote(key)} is the input object ${type.name}, not an id. Name one of its fields.`;
  }
  if (rest.length > 0 && (isEnumType(type) || isSpecifiedScalarType(type))) {
    return `${quote(key)} is of type ${type.name}, so it has no ${quote(rest[0])}.`;
  }
  return type.name === 'Boolean' ? `${quote(key)} is a Boolean, not an id.` : undefined;
}
