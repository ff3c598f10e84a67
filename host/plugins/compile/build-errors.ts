import type { Message } from 'esbuild';
import { type Diagnostic, problem } from '../plugin.ts';

export const OUTSIDE_FOLDER = "this import leads outside the plugin's folder";

const INSTEAD_OF: [modules: RegExp, advice: string][] = [
  [/^fs/, 'Use `ctx.readFile` with `security.files`, `ctx.readBody` for a node, or `ctx.store` to keep data.'],
  [
    /^(https?|http2|net|tls|dns|dgram)/,
    'Use `fetch` in a hook or an action, with `security.network`; see `ctx.runner` for a model.',
  ],
  [/^(process|os)$/, 'Use `ctx.config`, or the global `process.env` with `security.env`.'],
  [/^child_process$/, 'A plugin cannot start programs. `ctx.runner` reaches a model.'],
  [/^sqlite$/, 'Use `ctx.store` with dedicated storage.'],
  [/^(url|util|buffer|timers)/, 'Use the globals `URL`, `TextEncoder`, `TextDecoder`, `setTimeout` and `ctx.log`.'],
];

export function explainBuildError(
  { text, location }: Message,
  entry: string,
  isBuiltin: (name: string) => boolean,
): Diagnostic {
  const isOwnFile = location !== null && !location.file.startsWith('..') && !location.file.includes('sm:');
  const place: [file: string, line?: number] = isOwnFile ? [location.file, location.line] : [entry];
  const packFix = "Install it in the plugin's folder. Its author bundles it in with `sm plugins pack`.";
  if (text === OUTSIDE_FOLDER || location?.file.startsWith('..')) {
    const name = /["']([^"'.][^"']*)["']/.exec(isOwnFile ? location.lineText.slice(location.column) : '')?.[1];
    if (name && !name.startsWith('/'))
      return problem('dependency-missing', `\`${name}\` is not bundled with the plugin`, packFix, ...place);
    return problem('path-outside', OUTSIDE_FOLDER, 'Move the file into the folder.', ...place);
  }
  const wanted = /^Could not resolve "(.*)"$/.exec(text)?.[1];
  if (wanted === undefined) return problem('syntax-error', text, 'Correct the code.', ...place);
  if (isBuiltin(wanted)) {
    const advice = INSTEAD_OF.find(([modules]) => modules.test(wanted.replace('node:', '')))?.[1];
    const fix = advice ?? 'Use what `ctx` offers, or a library in plain JavaScript.';
    return problem('node-module', `\`${wanted}\` is not available in the sandbox`, fix, ...place);
  }
  if (/^[./]/.test(wanted))
    return problem('import-missing', `there is no \`${wanted}\` to import`, 'Correct the path.', ...place);
  return problem('dependency-missing', `\`${wanted}\` is not bundled with the plugin`, packFix, ...place);
}
