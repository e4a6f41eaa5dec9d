import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { buildSchema } from 'graphql';
import { expect, test } from 'vitest';
import { anchorsOf, linksOf, manual, read, root } from './markdown.js';

const pages = ['README.md', ...manual, 'examples/projects/README.md', 'examples/federation/README.md'];

test.each(pages)('every link in %s leads to a file, and to a heading in it', (page) => {
  const broken = linksOf(read(page)).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? posix.join(posix.dirname(page), path) : page;
    return !existsSync(join(root, target)) || (anchor && !anchorsOf(read(target)).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test('the README links to every page of the manual', () => {
  expect(linksOf(read('README.md'))).toEqual(expect.arrayContaining(manual));
});

test('the API reference and page name every query, mutation and subscription', () => {
  const files = readdirSync(join(root, 'schema')).filter((name) => name.endsWith('.graphql'));
  const schema = buildSchema(files.map((name) => read(`schema/${name}`)).join('\n'));
  const fields = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].flatMap(
    (type) => Object.keys(type!.getFields()),
  );
  const page = read('docs/api.md') + read('docs/api-reference.md');
  expect(fields.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
