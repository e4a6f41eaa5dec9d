import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, it } from 'vitest';

const POLICY = `roles:
  # Reads
  viewer: { level: 10, allow: [posts:read] }
  editor:
    level: 40   # below owner
`;
const folder = mkdtempSync(join(tmpdir(), 'rostra-config-'));
const file = join(folder, 'rostra.yaml');
beforeEach(() => writeFileSync(file, POLICY));
afterAll(() => rmSync(folder, { recursive: true }));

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
