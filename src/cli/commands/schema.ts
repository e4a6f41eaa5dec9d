import { Command } from 'commander';
import { failUsage } from '../options.js';
import { addJsonAndExamples, print, printJson, type JsonOption } from '../output.js';

export function schemaCommand(): Command {
  const command = new Command('schema')
    .description("Print the management API's SDL. With --json, its introspection result.")
    .option('--directives', 'only the directives, for your own schema');
  return addJsonAndExamples(command, ['schema > rostra.graphql', 'schema --directives']).action(
    async (options: JsonOption & { directives?: boolean }) => {
      if (options.json && options.directives) failUsage(command, 'give either --json or --directives');
      const { apiSdl, directivesSdl } = await import('../../model/sdl.generated.js');
      if (!options.json) return print(options.directives ? directivesSdl : `${directivesSdl}\n${apiSdl}`);
      const { buildSchema, introspectionFromSchema } = await import('graphql');
      printJson(introspectionFromSchema(buildSchema(`${directivesSdl}\n${apiSdl}`)));
    },
  );
}
