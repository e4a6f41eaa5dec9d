import {
  buildClientSchema,
  getIntrospectionQuery,
  type GraphQLSchema,
  type IntrospectionQuery,
} from 'graphql';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ApiError, type ApiClient } from '../graphql/client.js';
import { subscribe } from '../graphql/subscribe.js';
import { useSession } from '../state/context.js';
import { buildHref } from '../state/route.js';
import { Field } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { parseJsonField } from '../ui/json.js';
import { ErrorNotice, Loading } from '../ui/states.js';
import { Docs } from './docs.js';
import { Editor } from './editor.js';
import { findOperationAt } from './operation.js';

const MAX_EVENTS_SHOWN = 50;

async function loadSchema(api: ApiClient): Promise<GraphQLSchema> {
  const { data, errors } = await api.post({ query: getIntrospectionQuery() });
  if (errors) throw ApiError.from(errors);
  return buildClientSchema(data as unknown as IntrospectionQuery);
}

/** Returns the name of the `viewer` field, which differs when the server has a name prefix. */
const findViewerField = (schema: GraphQLSchema | null): string =>
  Object.keys(schema?.getQueryType()?.getFields() ?? {}).find((name) => /viewer$/i.test(name)) ?? 'viewer';

const buildExampleQuery = (on: string, viewer: string): string => `# Ctrl+Enter runs it.
# Ctrl+Space completes.
{
  ${viewer} {
    ref
    roles(on: ${JSON.stringify(on)}) {
      name
      level
    }
  }
}
`;

export function Explorer({ on }: { on: string }): VNode {
  const { api, route } = useSession();
  const [loaded, setLoaded] = useState<{ schema: GraphQLSchema | null; reason?: string }>();
  useLayoutEffect(() => {
    loadSchema(api).then(
      (schema) => setLoaded({ schema }),
      (error: Error) => setLoaded({ schema: null, reason: error.message }),
    );
  }, [api]);
  if (!loaded) return <Loading />;
  return (
    <>
      {loaded.reason && (
        <p class="notice warn">Queries run, but without docs or completion: {loaded.reason}</p>
      )}
      <div class="explorer">
        <QueryPanes
          key={JSON.stringify([route.params.query, route.params.variables])}
          on={on}
          schema={loaded.schema}
        />
        {loaded.schema && <Docs schema={loaded.schema} />}
      </div>
    </>
  );
}

function QueryPanes({ on, schema }: { on: string; schema: GraphQLSchema | null }): VNode {
  const { api, route, reportWrite } = useSession();
  // A link only fills the editor. Its query is not run, because it may be a mutation.
  const initial = route.params.query ?? buildExampleQuery(on, findViewerField(schema));
  const editorState = useRef({ query: initial, cursor: 0, variables: route.params.variables ?? '' });
  const [{ responses, error, running }, setRun] = useState<{
    responses?: object[];
    error?: Error;
    running?: boolean;
  }>({});
  const stop = useRef<AbortController>(null);
  useEffect(() => () => stop.current?.abort(), []);

  function halt(failure?: Error): void {
    stop.current?.abort();
    setRun((last) => ({ ...last, running: false, error: failure }));
  }

  async function run(): Promise<void> {
    stop.current?.abort();
    const { signal } = (stop.current = new AbortController());
    const { query, cursor, variables } = editorState.current;
    history.replaceState(null, '', buildHref('explorer', { on, query, variables }));
    setRun({ running: true });
    try {
      const operation = findOperationAt(query, cursor);
      const request = {
        query,
        variables: parseJsonField(variables, 'Variables') ?? {},
        operationName: operation?.name?.value,
      };
      if (operation?.operation === 'subscription') {
        const onResponse = (response: object): void =>
          setRun((last) => ({
            running: true,
            responses: [response, ...(last.responses ?? [])].slice(0, MAX_EVENTS_SHOWN),
          }));
        return subscribe(api, request, { onResponse, onConnection: () => undefined, onEnd: halt }, signal);
      }
      const response = await api.post(request, signal);
      setRun({ responses: [response] });
      if (operation?.operation === 'mutation' && !response.errors) reportWrite('The mutation ran.');
    } catch (failure) {
      if (!signal.aborted) halt(failure as Error);
    }
  }

  return (
    <>
      <section class="card request" aria-label="Request">
        <div class="bar">
          <h2>Request</h2>
          <button class="primary" onClick={() => (running ? halt() : void run())}>
            <Icon name={running ? 'forbid' : 'run'} /> {running ? 'Stop' : 'Run'}
          </button>
        </div>
        <Editor
          initial={initial}
          schema={schema}
          onChange={(query, cursor) => Object.assign(editorState.current, { query, cursor })}
          onRun={() => void run()}
        />
        <Field label="Variables">
          <textarea
            rows={3}
            spellcheck={false}
            placeholder="{ }"
            defaultValue={route.params.variables}
            onInput={(event) => (editorState.current.variables = event.currentTarget.value)}
          />
        </Field>
      </section>
      <div class="card">
        <div class="bar">
          <h2>Response</h2>
        </div>
        <div class="pane" role="region" aria-label="Response" tabIndex={0}>
          {error && <ErrorNotice error={error} />}
          {responses?.map((response, index) => (
            <pre key={index}>{JSON.stringify(response, null, 2)}</pre>
          ))}
          {!responses && !error && (
            <p class="muted">{running ? 'Waiting for the server…' : 'Requests run with your own rights.'}</p>
          )}
        </div>
      </div>
    </>
  );
}
