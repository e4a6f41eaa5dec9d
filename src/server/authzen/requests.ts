import { z } from 'zod';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL, isTypeName } from '../../model/refs.js';
import { anyObject } from '../../runtime/input/validators.js';

/** Builds an object schema that ignores unknown members, as AuthZEN requires. */
function lenientObject<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape, {
    error: ({ input }) => (input === undefined ? 'It is required' : 'Expected an object'),
  });
}

const text = z.string({
  error: ({ input }) => (input === undefined ? 'It is required' : 'Expected a string'),
});
const properties = anyObject.nullish();
const entity = lenientObject({ type: text, id: text, properties });
const entityType = lenientObject({ type: text });
const action = lenientObject({ name: text, properties });
const page = lenientObject({ token: text.nullish(), limit: z.int().min(0).nullish() }).nullish();

export const evaluationRequest = lenientObject({
  subject: entity,
  action,
  resource: entity,
  context: properties,
});
export const evaluationsRequest = lenientObject({
  subject: entity.nullish(),
  action: action.nullish(),
  resource: entity.nullish(),
  context: properties,
  evaluations: z.array(z.unknown()).nullish(),
  options: lenientObject({
    evaluations_semantic: z.enum(['execute_all', 'deny_on_first_deny', 'permit_on_first_permit']).nullish(),
  }).nullish(),
});
export const subjectSearch = lenientObject({
  subject: entityType,
  action,
  resource: entity,
  context: properties,
  page,
});
export const resourceSearch = lenientObject({
  subject: entity,
  action,
  resource: entityType,
  context: properties,
  page,
});
export const actionSearch = lenientObject({ subject: entity, resource: entity, context: properties, page });

export type Entity = z.output<typeof entity>;
export type SearchPage = z.output<typeof page>;

/**
 * Returns an entity's ref, or undefined if it cannot be one. The type is checked first, because a colon in it
 * would change where the ref splits into type and id.
 */
export function toSubjectRef(policy: CompiledPolicy, { type, id }: Entity): string | undefined {
  try {
    return isTypeName(type) ? policy.parseRef(`${type}:${id}`) : undefined;
  } catch (error) {
    if (error instanceof RostraError) return undefined;
    throw error;
  }
}

export function toScopeRef(policy: CompiledPolicy, resource: Entity): string | undefined {
  return resource.type === GLOBAL ? GLOBAL : toSubjectRef(policy, resource);
}

/**
 * Builds what conditions see as `context`. `context.action` is always set from the action's properties, so
 * that the request's own context cannot forge them.
 */
export function buildContext(request: {
  readonly context?: object | null | undefined;
  readonly action?: z.output<typeof action>;
}): object {
  return { ...request.context, action: request.action?.properties ?? {} };
}
