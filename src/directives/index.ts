export { authzContext, type Credentials } from './authz-context.js';
export { coverage, type CoverageGap } from './build/coverage.js';
export { guards, type RostraDirectives } from './code-first.js';
export { ProtectError, type SchemaMistake } from './build/mistakes.js';
export type { GuardDecision, Locate, Located, ProtectOptions } from './options.js';
export { directiveTypeDefs, prefixedDirectiveTypeDefs } from './type-defs.js';
