import { isBuiltin } from 'node:module';
import type { Message } from 'esbuild';
import { blameLibrary } from '../../runtime/libraries.ts';
import { type Diagnostic, problem } from '../../runtime/plugin.ts';

export const OUTSIDE_FOLDER = "this import leads outside the plugin's folder";

export function explainBuildError(message: Message, entry: string): Diagnostic {
  return blameLibrary(explain(message, entry));
}

function explain({ text, location }: Message, entry: string): Diagnostic {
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
    const fix = 'Use what `ctx` offers, or a library in plain JavaScript.';
    return problem('node-module', `\`${wanted}\` is not available in the sandbox`, fix, ...place);
  }
  if (/^[./]/.test(wanted))
    return problem('import-missing', `there is no \`${wanted}\` to import`, 'Correct the path.', ...place);
  return problem('dependency-missing', `\`${wanted}\` is not bundled with the plugin`, packFix, ...place);
}
