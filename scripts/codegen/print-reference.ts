// Prints the manual's reference of operations.
import { printResultType } from './print-types.js';
import { describeDefault, printExample } from './prose.js';
import type { OperationInfo } from './read-operations.js';

const INTRODUCTION = `# API reference

Each operation is a GraphQL field and a method of the same name. [The API](api.md) says how to call them, and lists
the [errors](api.md#errors) that all of them share. A field in **bold** is required. \`schema/\` describes the results.`;

const cell = (text: string) => text.replaceAll('|', '\\|');
const link = ({ name }: OperationInfo) => `[\`${name}\`](#${name.toLowerCase()})`;
const title = (topic: string) => topic.replace('api-', 'API ').replace(/^./, (first) => first.toUpperCase());

function printOperation(operation: OperationInfo) {
  const { name, root, description, fields, bulkOf, declaration } = operation;
  const rows = fields.map((field) => {
    const label = field.required ? `**\`${field.name}\`**` : `\`${field.name}\``;
    const type = String(field.type).replace(/!$/, '');
    return `| ${label} | \`${type}\` | ${cell(field.description + describeDefault(field))} |`;
  });
  const errors = Object.entries(declaration.throws ?? {}).map(([code, cause]) => `- \`${code}\` ${cause}`);
  const example = printExample(operation);
  return [
    `## \`${name}\``,
    description,
    `${root}. The method returns \`${printResultType(operation)}\`.`,
    example && `\`\`\`ts\n${example}\n\`\`\``,
    !bulkOf && rows.length > 0 && ['| Field | Type | Meaning |', '| - | - | - |', ...rows].join('\n'),
    !bulkOf && errors.length > 0 && `It fails with:\n\n${errors.join('\n')}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function printReference(operations: OperationInfo[]) {
  const topics = [...new Set(operations.map(({ topic }) => topic))];
  const index = topics.map((topic) => {
    const links = (writes: boolean) =>
      operations
        .filter((each) => each.topic === topic && (each.root === 'Mutation') === writes)
        .map(link)
        .join(', ');
    return `| ${title(topic)} | ${links(false)} | ${links(true)} |`;
  });
  // Padding this table would rewrite every row whenever one of them grows.
  const table = [
    '<!-- prettier-ignore -->',
    '| Topic | Read | Write |',
    '| --- | --- | --- |',
    ...index,
  ].join('\n');
  return [INTRODUCTION, table, ...operations.map(printOperation)].join('\n\n');
}
