import { render } from 'preact';
import { App } from './shell/app.js';
import { applyTheme, savedTheme } from './state/theme.js';

applyTheme(savedTheme());
const prefix = document.querySelector<HTMLMetaElement>('meta[name=rostra-prefix]')?.content ?? '';
render(<App prefix={prefix} />, document.getElementById('app') ?? document.body);
