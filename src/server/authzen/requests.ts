import { z } from 'zod';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import { RostraError } from '../../model/errors.js';
import { GLOBAL, isTypeName } from '../../model/refs.js';
import { anyObject } from '../../runtime/input/validators.js';

/** Unknown members are ignored, as the standard asks. */
function members<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> {
  return z.object(shape, {
    error: ({ input }) => (input === undefined ? 'It is required' : 'Expected an object'),
  });
}

const text = z.string({
  error: ({ input }) => (input === undefined ? 'It is required' : 'Expected a string'),
});
const properties = anyObject.nullish();
const entity = members({ type: text, id: text, properties });
const sought = members({ type: text });
const action = members({ name: text, properties });
const page = members({ token: text.nullish(), limit: z.int().min(0).nullish() }).nullish();

export const evaluationRequest = members({ subject: entity, action, resource: entity, context: properties });
export const evaluationsRequest = members({
  subject: entity.nullish(),
  action: action.nullish(),
  resource: entity.nullish(),
  context: properties,
  evaluations: z.array(z.unknown()).nullish(),
  options: members({
    evaluations_semantic: z.enum(['execute_all', 'deny_on_first_deny', 'permit_on_first_permit']).nullish(),
  }).nullish(),
});
export const subjectSearch = members({
  subject: sought,
  action,
  resource: entity,
  context: properties,
  page,
});
export const resourceSearch = members({
  subject: entity,
  action,
  resource: sought,
  context: properties,
  page,
});
export const actionSearch = members({ subject: entity, resource: entity, context: properties, page });

export type Entity = z.output<typeof entity>;
export type PageRequest = z.output<typeof page>;

/** Undefined for what cannot be a ref, and so is known to nobody. A colon in the type would move the split. */
export function subjectRef(policy: CompiledPolicy, { type, id }: Entity): string | undefined {
  try {
    return isTypeName(type) ? policy.parseRef(`${type}:${id}`) : undefined;
  } catch (error) {
    if (error instanceof RostraError) return undefined;
    throw error;
  }
}

export function scopeRef(policy: CompiledPolicy, resource: Entity): string | undefined {
  return resource.type === GLOBAL ? GLOBAL : subjectRef(policy, resource);
}

/** `context.action` is always the action's properties, so that a request's context cannot stand in for them. */
export function contextOf(request: {
  readonly context?: object | null | undefined;
  readonly action?: z.output<typeof action>;
}): object {
  return { ...request.context, action: request.action?.properties ?? {} };
}
