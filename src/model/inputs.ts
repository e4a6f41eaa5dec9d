/* The public input types. */
export type { Names, RuleInput } from './input-parts.js';
export type * from './inputs.generated.js';
