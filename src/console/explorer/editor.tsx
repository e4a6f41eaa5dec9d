import { autocompletion, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { HighlightStyle, bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { graphql, graphqlLanguageSupport } from 'cm6-graphql';
import type { GraphQLSchema } from 'graphql';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.definitionKeyword, tags.modifier], color: 'var(--bad)' },
  { tag: tags.propertyName, color: 'var(--accent)' },
  { tag: [tags.string, tags.number, tags.bool, tags.null], color: 'var(--warn)' },
  { tag: [tags.comment, tags.lineComment], color: 'var(--muted)' },
]);

const theme = EditorView.theme({
  '&': { height: '100%' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--mono)', fontSize: '13px', lineHeight: '1.6' },
  '.cm-content': { caretColor: 'var(--text)', padding: '10px 0' },
  '.cm-gutters': { background: 'var(--surface)', color: 'var(--muted)', border: 'none', paddingLeft: '6px' },
  '.cm-tooltip': {
    background: 'var(--surface)',
    border: '1px solid var(--line-strong)',
    borderRadius: '6px',
  },
  '.cm-tooltip-autocomplete ul li[aria-selected]': { background: 'var(--accent-soft)', color: 'var(--text)' },
});

/**
 * Handles typing over a selection. By default Chromium joins the selected lines with a style attribute, which
 * the Content Security Policy (CSP) reports as a violation.
 */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== 'insertText' || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

interface Props {
  initial: string;
  schema: GraphQLSchema | null;
  onChange(text: string, cursor: number): void;
  onRun(): void;
}

/**
 * The editor lives in a shadow root, where CodeMirror uses adopted style sheets. Elsewhere it would add a
 * style element, which the CSP refuses.
 */
export function Editor(props: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  useLayoutEffect(() => {
    if (!host.current) return;
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: 'open' });
    const run = (): boolean => (latest.current.onRun(), true);
    const view = new EditorView({
      doc: props.initial,
      root,
      parent: root,
      extensions: [
        keymap.of([{ key: 'Mod-Enter', run }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
        [lineNumbers(), history(), indentOnInput(), bracketMatching(), closeBrackets()],
        [autocompletion({ icons: false }), typingOverSelection],
        props.schema ? graphql(props.schema) : graphqlLanguageSupport(),
        [syntaxHighlighting(colours), theme, EditorView.lineWrapping],
        EditorView.contentAttributes.of({ 'aria-label': 'Query', tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, selectionSet, state }) => {
          if (docChanged || selectionSet)
            latest.current.onChange(state.doc.toString(), state.selection.main.head);
        }),
      ],
    });
    return () => view.destroy();
  }, []);
  return <div class="editor" ref={host} />;
}
