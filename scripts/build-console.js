// Bundles src/console into dist/console, which `rostra serve` serves. Run: node scripts/build-console.js
import { mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'src/console');
const output = join(root, 'dist/console');

/** What index.html names. Each gets a hash in its name, so that browsers may keep it for ever. */
const ENTRIES = ['main.tsx', 'styles/index.css', 'icon.svg'];

const { outputFiles, metafile } = await build({
  absWorkingDir: source,
  entryPoints: ENTRIES,
  outdir: output,
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  define: { 'process.env.NODE_ENV': '"production"' },
  legalComments: 'none',
  metafile: true,
  write: false,
});

function page() {
  const built = Object.entries(metafile.outputs);
  let html = readFileSync(join(source, 'index.html'), 'utf8');
  for (const entry of ENTRIES) {
    const [path, { imports }] = built.find(
      ([, { entryPoint, inputs }]) => (entryPoint ?? Object.keys(inputs)[0]) === entry,
    );
    const preloads = imports
      .filter(({ kind }) => kind === 'import-statement')
      .map((shared) => `  <link rel="modulepreload" href="${basename(shared.path)}" />\n  `);
    html = html
      .replace(`"${entry}"`, `"${basename(path)}"`)
      .replace('</head>', `${preloads.join('')}</head>`);
  }
  return html;
}

/** The bundled packages' licences ask that their notices travel with their code. */
function notices() {
  const used = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = used.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const read = (file) => readFileSync(join(source, folder, file), 'utf8');
      const { name, version, license } = JSON.parse(read('package.json'));
      const file = readdirSync(join(source, folder)).find((each) => /^licen[cs]e/i.test(each));
      return `${name} ${version} (${license})\n\n${file ? read(file) : ''}`;
    })
    .join('\n\n');
}

const files = [
  ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
  ['licenses.txt', notices()],
  ['index.html', page()],
];
rmSync(output, { recursive: true, force: true });
mkdirSync(output, { recursive: true });
for (const [name, contents] of files) writeFileSync(join(output, name), contents);
