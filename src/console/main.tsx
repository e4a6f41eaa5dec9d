import { render } from 'preact';
import { App } from './shell/app.js';
import { applyTheme, savedTheme } from './state/theme.js';

applyTheme(savedTheme());
render(<App />, document.getElementById('app') ?? document.body);
