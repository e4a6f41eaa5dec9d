import { capital, type Call } from './call.js';

export type MutationName =
  | `${'assign' | 'change' | 'revoke' | 'create' | 'update' | 'delete'}Role`
  | `${'add' | 'remove'}Member`
  | `${'grant' | 'revoke'}Permission`
  | 'changeRules';

/** Views read afresh after a write, so none needs its result. */
export function mutation(field: MutationName, input: object): Call<unknown> {
  const type = field === 'deleteRole' ? 'Role' : capital(field);
  return { kind: 'mutation', field, args: { input: [`${type}Input!`, input] }, selection: '__typename' };
}
