import {
  buildClientSchema,
  getIntrospectionQuery,
  type GraphQLSchema,
  type IntrospectionQuery,
} from 'graphql';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Refusal, type Api } from '../graphql/client.js';
import { listen } from '../graphql/live.js';
import { useSession } from '../state/context.js';
import { hrefOf } from '../state/route.js';
import { Field } from '../ui/fields.js';
import { Icon } from '../ui/icon.js';
import { objectOf } from '../ui/json.js';
import { Loading, Problem } from '../ui/states.js';
import { Docs } from './docs.js';
import { Editor } from './editor.js';
import { operationAt } from './operation.js';

const EVENTS_KEPT = 50;

async function loadSchema(api: Api): Promise<GraphQLSchema> {
  const { data, errors } = await api.post({ query: getIntrospectionQuery() });
  if (errors) throw Refusal.of(errors);
  return buildClientSchema(data as unknown as IntrospectionQuery);
}

/** Under a name prefix, the schema lists the field by another name. */
const viewerIn = (schema: GraphQLSchema | null): string =>
  Object.keys(schema?.getQueryType()?.getFields() ?? {}).find((name) => /viewer$/i.test(name)) ?? 'viewer';

const exampleOn = (on: string, viewer: string): string => `# Ctrl+Enter runs it.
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
        <Workbench
          key={JSON.stringify([route.params.query, route.params.variables])}
          on={on}
          schema={loaded.schema}
        />
        {loaded.schema && <Docs schema={loaded.schema} />}
      </div>
    </>
  );
}

function Workbench({ on, schema }: { on: string; schema: GraphQLSchema | null }): VNode {
  const { api, route, wrote } = useSession();
  // A link fills the editor and runs nothing, since it may hold a mutation.
  const initial = route.params.query ?? exampleOn(on, viewerIn(schema));
  const draft = useRef({ query: initial, cursor: 0, variables: route.params.variables ?? '' });
  const [{ replies, error, running }, setRun] = useState<{
    replies?: object[];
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
    const { query, cursor, variables } = draft.current;
    history.replaceState(null, '', hrefOf('explorer', { on, query, variables }));
    setRun({ running: true });
    try {
      const operation = operationAt(query, cursor);
      const request = {
        query,
        variables: objectOf(variables, 'Variables') ?? {},
        operationName: operation?.name?.value,
      };
      if (operation?.operation === 'subscription') {
        const onReply = (reply: object): void =>
          setRun((last) => ({
            running: true,
            replies: [reply, ...(last.replies ?? [])].slice(0, EVENTS_KEPT),
          }));
        return listen(api, request, { onReply, onConnection: () => undefined, onEnd: halt }, signal);
      }
      const reply = await api.post(request, signal);
      setRun({ replies: [reply] });
      if (operation?.operation === 'mutation' && !reply.errors) wrote('The mutation ran.');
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
          onChange={(query, cursor) => Object.assign(draft.current, { query, cursor })}
          onRun={() => void run()}
        />
        <Field label="Variables">
          <textarea
            rows={3}
            spellcheck={false}
            placeholder="{ }"
            defaultValue={route.params.variables}
            onInput={(event) => (draft.current.variables = event.currentTarget.value)}
          />
        </Field>
      </section>
      <div class="card">
        <div class="bar">
          <h2>Response</h2>
        </div>
        <div class="pane" role="region" aria-label="Response" tabIndex={0}>
          {error && <Problem error={error} />}
          {replies?.map((reply, index) => (
            <pre key={index}>{JSON.stringify(reply, null, 2)}</pre>
          ))}
          {!replies && !error && (
            <p class="muted">{running ? 'Waiting for the server…' : 'Requests run with your own rights.'}</p>
          )}
        </div>
      </div>
    </>
  );
}
