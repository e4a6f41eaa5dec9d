export { authzContext, type Credentials } from './context.js';
export { coverage, type CoverageGap } from './coverage.js';
export { guards, type RostraDirectives } from './extensions.js';
export { ProtectError, type SchemaMistake } from './mistakes.js';
export type { GuardDecision, Locate, Located, ProtectOptions } from './options.js';
export { directiveTypeDefs, prefixedDirectiveTypeDefs } from './type-defs.js';
