import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach } from 'vitest';

export const POLICY = `roles:
  # Reads
  viewer: { level: 10, allow: [posts:read] }
  editor:
    level: 40   # below owner
`;

/** Returns the path of a file that holds `POLICY` at the start of each test of the calling file. */
export function usePolicyFile() {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-config-'));
  const file = join(folder, 'rostra.yaml');
  beforeEach(() => writeFileSync(file, POLICY));
  afterAll(() => rmSync(folder, { recursive: true }));
  return file;
}
