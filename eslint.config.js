import js from '@eslint/js';
import ts from 'typescript-eslint';

/** Each folder of `src/` may import from its own row and the rows above it. */
const layers = [
  ['model'],
  ['policy'],
  ['engine'],
  ['store'],
  ['runtime'],
  ['authorizer', 'lists', 'write'],
  ['maintenance'],
  ['operations'],
  ['directives'],
  ['api'],
  ['library'],
  ['server', 'client', 'cli', 'config', 'console', 'integrations'],
];

/** These run without a database, so they may not reach the folders that load one. */
const withoutDatabase = ['directives', 'client', 'config', 'console'];

const direction = layers.flatMap((row, index) =>
  row.map((folder) => {
    const below = layers.slice(index + 1).flat();
    const patterns = [];
    if (below.length > 0) {
      patterns.push({
        regex: `^(\\.\\./)+((${below.join('|')})/|index\\.js$)`,
        message: `Imports point up the list of layers: ${folder}/ cannot use this folder.`,
      });
    }
    if (withoutDatabase.includes(folder)) {
      patterns.push({
        regex:
          '^(\\.\\./)+(store|runtime|authorizer|lists|write|maintenance|operations|api|library|server)/|mikro-orm|pglite',
        allowTypeImports: folder === 'client',
        message: `${folder}/ loads no database code.`,
      });
    }
    return {
      files: [`src/${folder}/**`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default ts.config(
  { ignores: ['**/dist', '**/node_modules', '.rostra', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: {
      globals: { process: 'readonly', console: 'readonly', URL: 'readonly', fetch: 'readonly' },
    },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['src/**'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  { files: ['test/**', 'bench/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  direction,
);
