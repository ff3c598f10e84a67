// Slips in a plugin's source that make no error, and so would never be found by running it.
import { posix } from 'node:path';
import { attempt } from '../../sdk/internal/values.ts';
import { MANIFEST_FILE } from '../plugins/discover.ts';
import { hashPluginFiles } from '../plugins/plugin-files.ts';
import { BODY_HINT, sourceOf } from '../runtime/hints.ts';
import { type Diagnostic, type Plugin, warning } from '../runtime/plugin.ts';

const IS_SOURCE = /^(?!\.|.*\.(test|spec|d)\.|(.*\/)?(tests?|fixtures|dist)\/).*\.[cm]?[jt]s$/;
const EXPORTS_DEFAULT = /\bexport default\b|\bmodule\.exports ?=/;
const NAMES_A_KIND =
  /\b(define(Provider|Extractor|Rule|Formatter|Action|Hook)\b|kind['"]?: ?['"](provider|extractor|rule|formatter|action|hook)['"])/;

/** Only an author can mend these, and an installed plugin has none at hand. */
const isAuthors = ({ source, installedFrom, hash }: Plugin) => source !== 'built-in' && !installedFrom && hash !== '';

export function unlistedExtensions({ plugin }: { plugin: Plugin }): Diagnostic[] {
  if (!isAuthors(plugin) || !plugin.manifest) return [];
  const stemOf = (file: string) => posix.basename(file).replace(/\.\w+$/, '');
  const listed = plugin.manifest.extensions;
  const listedSource = listed.map((file) => sourceOf({ plugin }, file)).join('\n');
  // A listed file may be the build of another, or export it again.
  const isInUse = (file: string) =>
    listed.some((other) => stemOf(other) === stemOf(file)) || listedSource.includes(`/${stemOf(file)}`);
  return Object.keys(attempt(() => hashPluginFiles(plugin.dir)) ?? {})
    .filter((file) => IS_SOURCE.test(file) && !isInUse(file))
    .filter((file) => [EXPORTS_DEFAULT, NAMES_A_KIND].every((sign) => sign.test(sourceOf({ plugin }, file))))
    .map((file) =>
      warning(
        'extension-unlisted',
        `${file} looks like an extension, but never runs`,
        `Add it to \`extensions\` in ${MANIFEST_FILE}.`,
        file,
      ),
    );
}

export function bodiesOfNodes({ plugin }: { plugin: Plugin }): Diagnostic[] {
  return (isAuthors(plugin) ? plugin.extensions : []).flatMap(({ file }) => {
    const index = sourceOf({ plugin }, file)
      .split('\n')
      .findIndex((line) => /\bnode\??\.body\b(?! ?=[^=])/.test(line));
    return index < 0 ? [] : warning('node-body', '`node.body` is always undefined', BODY_HINT, file, index + 1);
  });
}
