import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { strToU8, zipSync } from 'fflate';
import { vi } from 'vitest';
import { backupCommand } from '../../src/cli/commands/backup.js';
import { exportCommand } from '../../src/cli/commands/export.js';
import { importCommand } from '../../src/cli/commands/import.js';
import { restoreCommand } from '../../src/cli/commands/restore.js';
import { openRosterFile, type FileOptions } from '../../src/cli/roster-file/read.js';
import { run } from '../../src/cli/run.js';
import { Rostra } from '../../src/index.js';
import { Problems } from '../../src/maintenance/transfer/problems.js';
import { cleanUp, sql } from '../support/database.js';
import { openRostra } from '../support/rostra.js';
import { cleanStore } from '../support/store-pool.js';

export const HEADER = 'assignable,role,on,expiresAt\n';

export const POLICY = {
  types: { team: { group: true }, project: { assignment: 'replace', idFormat: 'integer' }, doc: {} },
  permissions: { posts: { crud: true } },
  roles: {
    viewer: { allow: ['posts:read'] },
    editor: { allow: ['posts'] },
    owner: { allow: ['*'], minHolders: 1, types: ['project'] },
  },
};

export function scratch(name: string, content?: string | Uint8Array) {
  const folder = mkdtempSync(join(tmpdir(), 'rostra-transfer-'));
  cleanUp(() => rmSync(folder, { recursive: true, force: true }));
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export async function readFile(content: string | Uint8Array, options: FileOptions = {}) {
  const problems = new Problems();
  const file = await openRosterFile(scratch('roster', content), options, problems);
  const rows = [];
  try {
    for await (const batch of file.rows) rows.push(...batch);
  } finally {
    file.close();
  }
  return { rows, problems: problems.listed, notes: file.notes };
}

/** Runs the command line in this process. */
export async function cli(...args: string[]) {
  const output = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text: any, done: any) => {
      output[name] += text;
      done?.();
      return true;
    }),
  );
  const listening = vi.spyOn(process.stdout, 'on').mockReturnThis();
  const { argv } = process;
  process.argv = ['node', 'rostra', ...args];
  try {
    const program = new Command('rostra');
    for (const make of [importCommand, exportCommand, backupCommand, restoreCommand])
      program.addCommand(make());
    await run(program);
    return { ...output, code: process.exitCode ?? 0 };
  } finally {
    process.argv = argv;
    process.exitCode = undefined;
    for (const spy of [...spies, listening]) spy.mockRestore();
  }
}

/** An empty store, with the command line aimed at it. */
export async function openStore(policy: object = POLICY) {
  const { database, schema } = await cleanStore();
  const rostra = await openRostra(policy, { database, schema });
  const policyFile = scratch('rostra.yaml', JSON.stringify(policy));
  async function command(...args: string[]) {
    const flags = ['--policy', policyFile, '--schema', schema, '--database'];
    if (typeof database === 'string') return cli(...args, ...flags, database);
    // No flag can name the embedded database that this worker's tests share.
    const open = Rostra.open.bind(Rostra);
    const spy = vi.spyOn(Rostra, 'open').mockImplementation((options) => open({ ...options, database }));
    return cli(...args, ...flags, ':memory:').finally(() => spy.mockRestore());
  }
  const load = (rows: string, ...flags: string[]) =>
    command('import', scratch('roster.csv', HEADER + rows), ...flags);
  return { rostra, schema, command, load, dump: () => dump(schema) };
}

/** Every row of every table that holds data, as the catalogue lists them. */
export async function dump(schema: string) {
  const tables = await sql(
    `select tablename from pg_tables where schemaname = ? and tablename not in ('change', 'feed', 'migration') order by 1`,
    [schema],
  );
  const all: Record<string, string[]> = {};
  for (const { tablename } of tables) {
    const rows = await sql(
      `select (to_jsonb(t) - 'xid')::text as row from ${schema}.${tablename} t order by 1`,
    );
    all[tablename] = rows.map(({ row }) => row);
  }
  return all;
}

/** Ada and Bob are members of Acme, which has a team, two projects and a document. Gus is Globex's. */
export async function addAcme(rostra: Rostra) {
  await rostra.createTenant({ ref: 'tenant:acme' });
  await rostra.createTenant({ ref: 'tenant:globex' });
  await rostra.createRoleables(
    ['team:core', 'team:web', 'project:1', 'project:2', 'doc:a'].map((ref) => ({
      ref,
      parent: 'tenant:acme',
    })),
  );
  await rostra.addMembers([
    { tenant: 'tenant:acme', assignable: 'user:ada' },
    { tenant: 'tenant:acme', assignable: 'user:bob' },
    { tenant: 'tenant:globex', assignable: 'user:gus' },
  ]);
}

export async function rosterOf(rostra: Rostra) {
  const { nodes } = await rostra.roster({}, { first: 1000 });
  return nodes.map(({ assignable, role, on }) => `${assignable.ref} ${role.name} ${on}`);
}

type SheetCell = string | number | null | { xml: string };

/** A workbook as Excel lays it out, with shared strings. */
export function workbook(
  sheets: Record<string, SheetCell[][]>,
  { from1904 = false, after = '', hidden = '' } = {},
) {
  const shared: string[] = [];
  const cell = (value: SheetCell, at: string) => {
    if (value === null) return '';
    if (typeof value === 'object') return `<c r="${at}" ${value.xml}</c>`;
    if (typeof value === 'number') return `<c r="${at}" s="1"><v>${value}</v></c>`;
    return `<c r="${at}" t="s"><v>${shared.push(value) - 1}</v></c>`;
  };
  const relations = (list: string[][]) =>
    `<Relationships>${list.map(([id, type, target]) => `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`).join('')}</Relationships>`;
  const names = Object.keys(sheets);
  const parts: Record<string, string> = {
    '_rels/.rels': relations([['r', 'officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': relations([
      ...names.map((_, n) => [`r${n}`, 'worksheet', `worksheets/sheet${n}.xml`]),
      ['s', 'sharedStrings', '/xl/sharedStrings.xml'],
    ]),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${from1904}"/><sheets>${names.map((name, n) => `<sheet name="${name}" r:id="r${n}" state="${name === hidden ? 'hidden' : 'visible'}"/>`).join('')}</sheets></workbook>`,
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    const xml = rows.map(
      (row, y) =>
        `<row r="${y + 1}">${row.map((value, x) => cell(value, 'ABCDEF'[x]! + (y + 1))).join('')}</row>`,
    );
    parts[`xl/worksheets/sheet${n}.xml`] =
      `<worksheet><sheetData>${xml.join('')}</sheetData>${after}</worksheet>`;
  }
  parts['xl/sharedStrings.xml'] = `<sst>${shared.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`;
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))),
  );
}
