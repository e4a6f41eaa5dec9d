import {
  getNamedType,
  isEnumType,
  type GraphQLArgument,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
} from 'graphql';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

interface SchemaItem {
  readonly name: string;
  readonly description?: string | null | undefined;
  readonly type?: GraphQLType;
  readonly args?: readonly GraphQLArgument[];
}

const MAX_MATCHES = 50;

function listFieldsOrValues(type: GraphQLNamedType): readonly SchemaItem[] {
  if (isEnumType(type)) return type.getValues();
  return 'getFields' in type ? Object.values<SchemaItem>(type.getFields()) : [];
}

/** Descriptions mark code with backticks, and use no other Markdown. */
function Description({ text }: { text: string | null | undefined }): VNode {
  return (
    <small>
      {text?.split('`').map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}
    </small>
  );
}

export function Docs({ schema }: { schema: GraphQLSchema }): VNode {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].flatMap(
    (type) => type ?? [],
  );
  const [trail, setTrail] = useState<GraphQLNamedType[]>(roots.slice(0, 1));
  const [search, setSearch] = useState('');
  const current = trail.at(-1);
  const go = (types: GraphQLNamedType[]): void => {
    setTrail(types);
    setSearch('');
  };
  const link = (type: GraphQLType): VNode => (
    <button class="link" onClick={() => go([...trail, getNamedType(type)])}>
      {String(type)}
    </button>
  );
  const items = search ? searchSchema(schema, search) : current ? listFieldsOrValues(current) : [];
  return (
    <section class="card docs" aria-label="Schema">
      <div class="bar">
        <input
          type="search"
          aria-label="Search the schema"
          placeholder="Search the schema"
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      </div>
      <div class="pane" key={search ? '' : current?.name}>
        <div class="row">
          {roots.map((root) => (
            <button key={root.name} class="link" onClick={() => go([root])}>
              {root.name}
            </button>
          ))}
          {trail.length > 1 && (
            <button class="link" onClick={() => go(trail.slice(0, -1))}>
              Back
            </button>
          )}
        </div>
        <h2>{search ? 'Matches' : current?.name}</h2>
        {!search && <Description text={current?.description} />}
        <ul>
          {items.map(({ name, description, type, args = [] }) => (
            <li key={name}>
              <code>
                <b>{name}</b>
                {args.map((arg) => (
                  <span key={arg.name} class="argument">
                    {arg.name}: {link(arg.type)}
                  </span>
                ))}
                {type && (args.length > 0 ? '→ ' : ': ')}
                {type && link(type)}
              </code>
              <Description text={description} />
            </li>
          ))}
        </ul>
        {search && items.length === 0 && <p class="muted">Nothing in the schema has that name.</p>}
      </div>
    </section>
  );
}

function searchSchema(schema: GraphQLSchema, search: string): SchemaItem[] {
  const has = ({ name }: SchemaItem): boolean => name.toLowerCase().includes(search.trim().toLowerCase());
  return Object.values(schema.getTypeMap())
    .filter(({ name }) => !name.startsWith('_'))
    .flatMap((type) => [
      ...(has(type) ? [{ name: type.name, description: type.description, type }] : []),
      ...listFieldsOrValues(type)
        .filter(has)
        .map((item) => ({ ...item, name: `${type.name}.${item.name}` })),
    ])
    .slice(0, MAX_MATCHES);
}
