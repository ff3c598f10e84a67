import { render } from 'preact';
import { App } from './app.tsx';
import { listenForShortcuts } from './shortcuts.ts';
import { stayUpToDate } from './state/project.ts';

stayUpToDate();
listenForShortcuts();
render(<App />, document.body);
