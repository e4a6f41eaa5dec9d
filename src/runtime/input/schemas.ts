import { z } from 'zod';
import type { CompiledPolicy } from '../../engine/compiled-policy.js';
import type { Limits } from '../../model/limits.js';
import { buildFieldKinds } from './field-kinds.js';
import { buildOperationSchemas } from './schemas.generated.js';
import { object, parse } from './validators.js';

/** A validator for the input of each operation, and for the few inputs that the SDL does not describe. */
export type InputSchemas = ReturnType<typeof buildAll>;

/** An input once it has been validated: defaults are filled in, and refs have their canonical spelling. */
export type Parsed<Name extends keyof InputSchemas> = z.output<InputSchemas[Name]>;

export function buildInputSchemas(policy: CompiledPolicy, limits: Limits): InputSchemas {
  return buildAll(policy, limits);
}

/** Validates an input, and throws `BAD_USER_INPUT` or `LIMIT_EXCEEDED` with the cause. */
export function parseInput<Name extends keyof InputSchemas>(
  { runtime }: { readonly runtime: { readonly inputSchemas: InputSchemas } },
  name: Name,
  input: unknown,
): Parsed<Name> {
  return parse(runtime.inputSchemas[name] as z.ZodType, input) as Parsed<Name>;
}

function buildAll(policy: CompiledPolicy, limits: Limits) {
  const kinds = buildFieldKinds(policy, limits);
  return {
    ...buildOperationSchemas(kinds, limits),
    page: object({
      first: kinds.count.nullish(),
      after: z.string().nullish(),
      count: kinds.boolean.nullish(),
    }),
    resume: object({ after: z.string().nullish() }),
    session: object({
      subject: kinds.ref.nullable(),
      tenant: kinds.tenant.nullish(),
      claims: kinds.conditionData.nullish(),
      roles: z.array(z.unknown()).nullish(),
      expiresAt: kinds.instant.nullish(),
    }),
    warm: object({ subjects: z.array(kinds.ref).nullish(), scopes: z.array(kinds.scope).nullish() }),
  };
}
