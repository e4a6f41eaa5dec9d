import { capitalize, type Call } from './call.js';

export type MutationName =
  | `${'assign' | 'change' | 'revoke' | 'create' | 'update' | 'delete'}Role`
  | `${'add' | 'remove'}Member`
  | `${'grant' | 'revoke'}Permission`
  | 'changeRules';

/** Builds a mutation that selects no data, because every view reloads after a write. */
export function mutation(field: MutationName, input: object): Call<unknown> {
  const type = field === 'deleteRole' ? 'Role' : capitalize(field);
  return { kind: 'mutation', field, args: { input: [`${type}Input!`, input] }, selection: '__typename' };
}
