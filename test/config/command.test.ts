import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { configCommand } from '../../src/cli/commands/config.js';
import { POLICY, usePolicyFile } from './policy-file.js';

const file = usePolicyFile();

async function config(name: string, ...rest: string[]) {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  try {
    await configCommand().parseAsync([name, file, ...rest], { from: 'user' });
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

describe('rostra config', () => {
  it('edits a policy step by step', async () => {
    await config('set', 'roles.editor.level', '-5');
    await config('set', 'roles.editor.level', '1', '--if-absent');
    await config('set', 'roles.editor.title', '42', '--string');
    await config('append', 'roles.viewer.allow', '*');
    await config('copy', 'roles.viewer', 'roles.guest');
    await config('remove', 'roles.guest.allow');
    await config('remove', 'roles.guest.allow', '--if-present');
    await config('comment', 'roles.guest', '--drop');
    await config('comment', 'roles.editor', 'One', 'Two');
    await config('rename', 'roles.viewer', 'reader');
    await config('move', 'roles.reader', '--after', 'editor');
    expect(await config('move', 'roles.guest', 'old.guest')).toBe(`Saved ${file}.\n`);
    expect(readFileSync(file, 'utf8')).toBe(`roles:
  # One
  # Two
  editor:
    level: -5   # below owner
    title: '42'
  # Reads
  reader: { level: 10, allow: [posts:read, '*'] }
old:
  guest: { level: 10 }
`);
  });

  it('prints values as text, YAML or JSON', async () => {
    await config('set', 'x', '${ROSTRA_TEST_UNSET:-7}');
    expect(await config('get', 'x')).toBe('${ROSTRA_TEST_UNSET:-7}\n');
    expect(await config('get', 'x', '--resolve', '--json')).toBe('7\n');
    expect(await config('get', 'roles.editor')).toBe('level: 40\n');
    expect(JSON.parse(await config('inspect', 'roles.viewer', '--json')).comment).toBe('Reads');
  });

  it('shows a diff and saves nothing on a dry run', async () => {
    const diff = await config('set', 'roles.editor.level', '50', '--dry-run');
    expect(diff).toContain('-    level: 40   # below owner\n+    level: 50   # below owner\n');
    const report = await config('set', 'roles.editor.level', '50', '--dry-run', '--json');
    expect(JSON.parse(report)).toEqual({ file, changed: true, saved: false, diff });
    expect(readFileSync(file, 'utf8')).toBe(POLICY);
  });
});
