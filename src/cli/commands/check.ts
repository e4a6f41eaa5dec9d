import { Command } from 'commander';
import { parseJsonObject } from '../options.js';
import { addJsonAndExamples, printResult, type JsonOption } from '../output.js';
import { reportFailure } from '../run.js';
import { addTargetOptions, withTarget } from '../target.js';

interface CheckOptions extends JsonOption {
  resource?: object;
  context?: object;
  claims?: object;
}

export function checkCommand(): Command {
  const command = new Command('check')
    .description('Say whether a subject has a permission on a scope, and why.')
    .argument('<subject>', 'such as user:ada')
    .argument('<permission>')
    .argument('<scope>', 'global, or a ref such as project:42')
    .option('--resource <json>', 'what conditions see as resource', parseJsonObject)
    .option('--context <json>', 'what conditions see as context', parseJsonObject)
    .option('--claims <json>', "laid over the subject's attributes", parseJsonObject);
  return addJsonAndExamples(
    addTargetOptions(command),
    [
      'check user:ada posts:update project:42',
      `check user:ada budget:approve project:42 --resource '{"amount": 900}'`,
    ],
    'Exit codes: 0 allowed, 1 refused, 2 no answer (wrong usage, or a failure).',
  ).action(async (subject: string, permission: string, on: string, options: CheckOptions) => {
    const { resource, context, claims } = options;
    try {
      const { allowed, reason, explanation, source } = await withTarget(command, (rostra) =>
        rostra.check({ subject, permission, on, resource, context, claims }),
      );
      printResult(
        options,
        { allowed, reason, explanation, source },
        () => `${allowed ? 'Allowed' : 'Refused'} (${reason}). ${explanation}`,
      );
      process.exitCode = allowed ? 0 : 1;
    } catch (error) {
      reportFailure(error);
      process.exitCode = 2;
    }
  });
}
