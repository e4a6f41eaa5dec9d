/* global module */
module.exports.plugin = async () => {
  const { readdirSync, readFileSync } = await import('node:fs');
  const text = (files) =>
    files
      .map((file) => readFileSync(`schema/${file}`, 'utf8'))
      .join('\n')
      .replace(/[\\`$]/g, '\\$&');
  const api = readdirSync('schema').filter(
    (file) => file.endsWith('.graphql') && file !== 'directives.graphql',
  );
  return [
    '// Made from schema/ by `npm run codegen`.',
    `export const directivesSdl: string = \`${text(['directives.graphql'])}\`;`,
    `export const apiSdl: string = \`${text(api.sort())}\`;\n`,
  ].join('\n\n');
};
