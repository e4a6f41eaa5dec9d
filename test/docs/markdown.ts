import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const manual = readdirSync(join(root, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

export const read = (page: string) => readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');

const FENCE = /^(?:`([\w.-]+)`\n\n)?( *)```(\w*)\n([^]*?)^\2```$/gm;

/** The fenced blocks. One that follows a paragraph of just a file's name is that file. */
export function blocksOf(text: string) {
  return [...text.matchAll(FENCE)].map(([, file, , language, code]) => ({ file, language, code }));
}

/** The text under a second-level heading; without one, the text before the first. */
export function sectionOf(text: string, heading?: string) {
  const sections = text.split(/^## /m);
  const section = heading ? sections.find((each) => each.startsWith(`${heading}\n`)) : sections[0];
  if (section === undefined) throw new Error(`There is no section "${heading}".`);
  return section;
}

/** The targets of the links and images that stay inside the repository. */
export function linksOf(text: string) {
  const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => !/^\w+:/.test(link));
}

/** The headings' anchors, as GitHub spells them. */
export function anchorsOf(text: string) {
  return [...text.replace(FENCE, '').matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
