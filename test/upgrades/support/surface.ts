import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import type { FastifyInstance } from 'fastify';
import {
  buildASTSchema,
  buildSchema,
  findBreakingChanges,
  findDangerousChanges,
  lexicographicSortSchema,
  parse,
  printSchema,
  visit,
} from 'graphql';
import { createProgram } from '../../../src/cli/program.js';
import type { Rostra } from '../../../src/index.js';
import { apiSdl, directivesSdl } from '../../../src/model/sdl.generated.js';
import { openLog } from '../../../src/server/log.js';
import { startServer } from '../../../src/server/server.js';
import { describeExports } from './exports.js';

const textOf = (lines: string[]) => `${[...new Set(lines)].sort().join('\n')}\n`;

function describeCommand(command: Command, path: string): string[] {
  const own = [
    'command',
    ...command.aliases().map((alias) => `alias ${alias}`),
    ...command.registeredArguments.flatMap(({ required, variadic }, index) => {
      const name = `argument ${index + 1}`;
      return [
        name,
        required ? `${name} (required)` : `${name} optional`,
        ...(variadic ? [`${name} repeats`] : []),
      ];
    }),
    ...command.options.flatMap(
      ({ long, short, required, mandatory, envVar, argChoices = [], defaultValue }) =>
        [
          `${long}${required ? ' <value>' : ''}`,
          mandatory && `${long} (required)`,
          short && `${long} is also ${short}`,
          envVar && `${long} is also ${envVar}`,
          defaultValue !== undefined && `${long} defaults to ${JSON.stringify(defaultValue)}`,
          ...argChoices.map((choice) => `${long} takes ${choice}`),
        ].filter((line) => typeof line === 'string'),
    ),
  ];
  const below = command.commands.flatMap((each) => describeCommand(each, `${path} ${each.name()}`));
  return [...own.map((line) => `${path} :: ${line}`), ...below];
}

async function describeRoutes(rostra: Rostra) {
  const lines: string[] = [];
  const watch = (message: unknown) =>
    (message as { fastify: FastifyInstance }).fastify.addHook('onRoute', ({ url, method }) => {
      for (const each of [method].flat())
        if (each === 'GET' || each === 'POST') lines.push(`${url} :: ${each}`);
    });
  subscribe('fastify.initialization', watch);
  const server = await startServer(rostra, { port: 0 }, { log: openLog('silent') }).finally(() =>
    unsubscribe('fastify.initialization', watch),
  );
  await server.close();
  return lines;
}

/** Lines are `owner :: promise`. One may be added, unless it demands more of those who use an existing owner. */
export function brokenLines(before: string, after: string) {
  const [old, now] = [before, after].map((text) => new Set(text.split('\n').filter(Boolean)));
  const ownerOf = (line: string) => line.split(' :: ')[0];
  const owners = new Set([...old].map(ownerOf));
  const isDemand = (line: string) => line.endsWith(' (required)');
  return [
    ...[...old].filter((line) => !now.has(line)).map((line) => `gone or changed: ${line}`),
    ...[...now]
      .filter((line) => !old.has(line) && isDemand(line) && owners.has(ownerOf(line)))
      .map((line) => `new: ${line}`),
  ];
}

export function brokenSdl(before: string, after: string) {
  const [old, now] = [buildSchema(before), buildSchema(after)];
  const defaults = findDangerousChanges(old, now).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE');
  return [...findBreakingChanges(old, now), ...defaults].map(({ description }) => description);
}

function describeSdl() {
  // Descriptions are no promise, and would bury what is.
  const document = visit(parse(`${directivesSdl}\n${apiSdl}`), {
    leave: (node) => ('description' in node ? { ...node, description: undefined } : undefined),
  });
  return `${printSchema(lexicographicSortSchema(buildASTSchema(document)))}\n`;
}

/** What users rely on, by the name of its snapshot. */
export const SURFACES: Record<
  string,
  { describe(rostra: Rostra): string | Promise<string>; broken: typeof brokenLines }
> = {
  'exports.txt': { describe: () => textOf(describeExports()), broken: brokenLines },
  'commands.txt': { describe: () => textOf(describeCommand(createProgram(), 'rostra')), broken: brokenLines },
  'routes.txt': { describe: async (rostra) => textOf(await describeRoutes(rostra)), broken: brokenLines },
  'schema.graphql': { describe: describeSdl, broken: brokenSdl },
};

export const snapshotPath = (name: string) => new URL(`../../fixtures/surface/${name}`, import.meta.url);
export const readSnapshot = (name: string) => readFileSync(snapshotPath(name), 'utf8');
