import { Command, InvalidArgumentError } from 'commander';
import { parseRef } from '../../model/refs.js';
import { DEFAULT_SETTINGS, requireStrongSecret } from '../../server/settings.js';
import { envOption, parseJsonObject } from '../options.js';
import { readSecret } from '../secrets.js';

interface TokenFlags {
  readonly expiresIn: string;
  readonly claims?: object;
  readonly roles?: string[];
  readonly jwtIssuer?: string;
  readonly jwtAudience?: string;
  readonly jwtSubjectClaim: string;
  readonly jwtSubjectType: string;
  readonly jwtRolesClaim?: string;
}

const HELP = `
It is signed with ROSTRA_JWT_SECRET (or ROSTRA_JWT_SECRET_FILE), and reads the same variables as serve.

Example:
  curl localhost:4000/graphql -H "authorization: Bearer $(rostra token ada)" --json '{"query":"{viewer{ref}}"}'`;

export function tokenCommand(): Command {
  const { jwtSubjectClaim, jwtSubjectType } = DEFAULT_SETTINGS;
  return new Command('token')
    .description('Print a JWT for development.')
    .argument('<subject>', 'an id such as ada, or a ref such as user:ada')
    .option('--expires-in <time>', 'such as 30s, 15m, 1h or 7d', parseDuration, '1h')
    .option('--claims <json>', 'more claims, as a JSON object', parseJsonObject)
    .option('--roles <names...>', 'values for the roles claim')
    .addOption(envOption('--jwt-issuer <text>', 'the issuer to name'))
    .addOption(envOption('--jwt-audience <text>', 'the audience to name'))
    .addOption(
      envOption('--jwt-subject-claim <name>', "the claim with the subject's id").default(jwtSubjectClaim),
    )
    .addOption(envOption('--jwt-subject-type <type>', "the subject's type").default(jwtSubjectType))
    .addOption(envOption('--jwt-roles-claim <name>', 'the claim with the roles'))
    .addHelpText('after', HELP)
    .action(printToken);
}

function parseDuration(text: string): string {
  if (!/^[1-9]\d{0,5}[smhd]$/.test(text))
    throw new InvalidArgumentError('Expected a number, then s, m, h or d.');
  return text;
}

async function printToken(subject: string, flags: TokenFlags): Promise<void> {
  const secret = readSecret('ROSTRA_JWT_SECRET');
  if (secret === undefined)
    throw new Error("Set ROSTRA_JWT_SECRET or ROSTRA_JWT_SECRET_FILE to the server's secret.");
  requireStrongSecret(secret);
  const prefix = `${flags.jwtSubjectType}:`;
  if (subject.includes(':') && !subject.startsWith(prefix))
    throw new Error(
      `A token stands for a ${flags.jwtSubjectType}. For an id with a colon, write ${prefix}${subject}.`,
    );
  const id = subject.startsWith(prefix) ? subject.slice(prefix.length) : subject;
  parseRef(prefix + id);
  if (flags.roles && flags.jwtRolesClaim === undefined)
    throw new Error('--roles needs the name of its claim: set --jwt-roles-claim or ROSTRA_JWT_ROLES_CLAIM.');

  const claims = {
    iss: flags.jwtIssuer,
    aud: flags.jwtAudience,
    ...flags.claims,
    ...(flags.roles && { [flags.jwtRolesClaim as string]: flags.roles }),
    [flags.jwtSubjectClaim]: id,
  };
  const { signToken } = await import('../../server/auth/sign-token.js');
  process.stdout.write(`${await signToken({ secret, claims, expiresIn: flags.expiresIn })}\n`);
}
