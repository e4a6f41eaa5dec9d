import { Command } from 'commander';
import { HELP, addServeFlags, type ServeFlags } from './serve/flags.js';

export function serveCommand(): Command {
  const command = new Command('serve').description('Serve the GraphQL API.').addHelpText('after', HELP);
  return addServeFlags(command).action(async (flags: ServeFlags) => {
    // This is imported here, so that other commands do not wait for the server's code to load.
    const { runServer } = await import('./serve/run.js');
    await runServer(flags);
  });
}
