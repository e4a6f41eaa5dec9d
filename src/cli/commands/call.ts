import { Command } from 'commander';
import { failUsage, parseWholeNumber } from '../options.js';
import { addJsonAndExamples, printJson } from '../output.js';
import { addTargetOptions, withTarget } from '../target.js';

interface CallOptions {
  file?: string;
  as?: string;
  first?: number;
  after?: string;
}

export function callCommand(): Command {
  const command = new Command('call')
    .description('Run any query or mutation, and print its result as JSON.')
    .argument('<operation>', 'its name, as "rostra schema" shows it')
    .argument('[input]', 'its input, in JSON or YAML')
    .option('--file <file>', 'read the input from a file')
    .option('--as <subject>', "act with this subject's rights alone")
    .option('--first <number>', 'the size of the page', parseWholeNumber)
    .option('--after <cursor>', 'where the page starts');
  return addJsonAndExamples(addTargetOptions(command), [
    "call grantPermission '{ assignable: user:ada, permission: posts:delete, on: project:42, effect: DENY }'",
    `call permissionsOf '{"subject": "user:ada", "on": "project:42"}'`,
    'call createRoleables --file projects.json',
  ]).action(runCall);
}

async function runCall(
  name: string,
  text: string | undefined,
  options: CallOptions,
  command: Command,
): Promise<void> {
  const { file, as, first, after } = options;
  if (file !== undefined && text !== undefined) failUsage(command, 'give either an input or --file');
  const { callOperation, operationProblem } = await import('../operations.js');
  const { parseYaml, readYamlFile } = await import('../../policy/yaml/read-file.js');
  const problem = operationProblem(name);
  if (problem) failUsage(command, problem);
  const [document, second] =
    file === undefined ? parseYaml(text ?? '', 'The input') : await readYamlFile(file);
  if (second) throw new Error('The input has several YAML documents. Give one.');
  const page = first === undefined && after === undefined ? undefined : { first, after };
  printJson(
    await withTarget(command, (rostra) =>
      callOperation(as === undefined ? rostra : rostra.session({ subject: as }), name, document?.value, page),
    ),
  );
}
