// A build with no type check, for tests and benchmarks that start real processes: it takes a fraction of
// a second, and its processes start faster and take less memory than under tsx.
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Lays out a copy of the package. Gives the path of its `rostra` command, and a function that removes it. */
export function transpile() {
  // Under node_modules, so that it finds the dependencies.
  const cache = join(root, 'node_modules', '.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'rostra-'));
  copyFileSync(join(root, 'package.json'), join(folder, 'package.json'));
  symlinkSync(join(root, 'schema'), join(folder, 'schema'), 'junction');
  buildSync({
    entryPoints: readdirSync(join(root, 'src'), { recursive: true })
      .filter((path) => /(?<!\.d)\.ts$/.test(path))
      .map((path) => join(root, 'src', path)),
    outbase: join(root, 'src'),
    outdir: join(folder, 'dist'),
    tsconfig: join(root, 'tsconfig.json'),
    target: 'node20',
    logLevel: 'error',
  });
  return {
    main: join(folder, 'dist', 'cli', 'main.js'),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
