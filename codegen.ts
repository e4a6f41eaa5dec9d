import type { CodegenConfig } from '@graphql-codegen/cli';

const results = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, `../model/results.js#${name}`]));

const config: CodegenConfig = {
  schema: 'schema/*.graphql',
  generates: {
    'src/api/resolvers.generated.ts': {
      plugins: ['typescript', 'typescript-resolvers'],
      config: {
        contextType: './context.js#ApiContext',
        enumsAsTypes: true,
        useTypeImports: true,
        strictScalars: true,
        scalars: { Ref: 'string', DateTime: 'Date', JSONObject: '../model/json.js#JsonObject' },
        mapperTypeSuffix: 'Result',
        mappers: results('Viewer', 'Tenant', 'Roleable', 'Role', 'Permission', 'Decision'),
      },
    },
    // The SDL as strings, so that a bundled application needs no schema/ folder beside it.
    'src/model/sdl.generated.ts': { plugins: ['./scripts/codegen/sdl.cjs'] },
  },
};

export default config;
