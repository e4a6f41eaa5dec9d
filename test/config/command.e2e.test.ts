import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { usePolicyFile } from './policy-file.js';

const file = usePolicyFile();

describe('rostra config', () => {
  it.each([
    [['set', '--help'], 0, ''],
    [['get', file, 'roles.editr'], 1, `rostra: ${file} has nothing at roles.editr. Did you mean "editor"?\n`],
    [['set', file, 'a'], 2, "rostra: missing required argument 'value'\n"],
    [['comment', file, 'roles'], 2, 'rostra: give either a comment or --drop\n'],
  ])('exits with the right status, and prints no stack trace (case %#)', (words, status, stderr) => {
    const command = ['--import', 'tsx', 'src/cli/main.ts', 'config', ...words];
    expect(spawnSync(process.execPath, command, { encoding: 'utf8' })).toMatchObject({ status, stderr });
  });
});
