import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';

const source = join(import.meta.dirname, '../src');

/** Each file of `src/`, with the files that it imports: statically, dynamically, or for their types. */
function readImports() {
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path))
    .map((path) => path.replaceAll('\\', '/'));
  return new Map(
    files.map((path) => {
      const found = readFileSync(join(source, path), 'utf8').matchAll(/(?:from |import\()'(\.[^']*)\.js'/g);
      return [path.replace(/\.tsx?$/, ''), [...found].map(([, to]) => posix.join(posix.dirname(path), to))];
    }),
  );
}

function findCycles(imports: Map<string, string[]>) {
  const cycles: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) {
      for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test('no file of the source imports itself through others', () => {
  const imports = readImports();
  expect(findCycles(imports)).toEqual([]);

  imports.get('model/errors')!.push('library/rostra');
  expect(findCycles(imports)).not.toEqual([]);
});
