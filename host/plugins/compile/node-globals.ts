// Node gives each file globals of its own, such as `__dirname`. A file that uses one is rewritten to have it; the
// sandbox itself has none of them.
import { posix } from 'node:path';
import { type Loader, transform } from 'esbuild';
import { PLUGIN_ROOT } from '../../sandbox/guest-protocol.ts';

// These run in the host on a stranger's source, so each takes time in proportion to the text.
const USES_BUFFER = /(?<![.\w$])Buffer\s*[.(]|(instanceof|extends|=) ?Buffer\b/;
const USES_PROCESS = /(?<![.\w$])process(\.(?!env\b)\w|\[)|= ?process(?![\w$.(])/;
const USES_OWN_PLACE = /\b__(dir|file)name\b|\bimport\.meta\.(url|dirname|filename|resolve)\b/;
const USES_REQUIRE_FREELY = /(?<![.\w$])require(\.resolve\b|\(\s*[^\s"'`)])/;
const IS_MODULE =
  /^[ \t]*(import[ \t]+[\w{*"']|export[ \t]+(default|const|let|var|function|class|async|[{*]))|\bexport ?\{[\w$ ,]{0,5000}\};?$/m;
const STARTS_STRICT = /^(#!.*\n|\s|\/\/.*\n|\/\*[^*]*\*+(?:[^*/][^*]*\*+)*\/)*["']use strict["']/;

/** As long as `require`, so that putting that back moves no column. */
const OWN_REQUIRE = '__smReq';

export interface SourceFile {
  /** Where the plugin sees it: see `placeOf`. */
  place: string;
  text: string;
  loader: Loader;
}

/** A file's path as the plugin sees it, from its path from the plugin's folder. It says nothing of this machine. */
export function placeOf(path: string): string {
  return `${PLUGIN_ROOT}/${path.replace(/^(\.\.\/)+(?:.*?\/)??(?=node_modules\/)/, '')}`;
}

export function isModule({ place, text }: SourceFile): boolean {
  return /\.m[jt]s$/.test(place) || (!/\.c[jt]s$/.test(place) && IS_MODULE.test(text));
}

/** CommonJS that does not ask for strict mode may rely on not having it. */
export function isSloppy(file: SourceFile): boolean {
  return file.loader === 'js' && !isModule(file) && !STARTS_STRICT.test(file.text.slice(0, 10_000));
}

export function looksAtOwnFiles({ text }: SourceFile): boolean {
  return USES_OWN_PLACE.test(text) || USES_REQUIRE_FREELY.test(text);
}

/** Undefined if the file needs nothing, or does not parse, which the build will report. */
export async function withNodeGlobals(file: SourceFile, asNode: boolean): Promise<string | undefined> {
  const { place, text, loader } = file;
  const define: Record<string, string> = {};
  const header: string[] = [];
  const footer: string[] = [];
  if ((asNode ? /\bBuffer\b/ : USES_BUFFER).test(text)) {
    define.Buffer = '__smBuffer';
    header.push("var __smBuffer = require('node:buffer').Buffer;");
  }
  if ((asNode ? /\bprocess\b/ : USES_PROCESS).test(text)) {
    Object.assign(define, { process: '__smProcess', 'process.env.NODE_ENV': '"production"' });
    if (asNode) Object.assign(define, { 'process.versions.node': '"22.0.0"', 'process.env': '__smEnv' });
    header.push("var __smProcess = require('node:process'), __smEnv = {};");
  }
  if (USES_OWN_PLACE.test(text)) {
    const url = `file://${place.split('/').map(encodeURIComponent).join('/').replaceAll('%40', '@')}`;
    const [path, folder] = [place, posix.dirname(place)].map((value) => JSON.stringify(value)) as [string, string];
    Object.assign(define, { __filename: path, __dirname: folder, 'import.meta.url': JSON.stringify(url) });
    Object.assign(define, { 'import.meta.filename': path, 'import.meta.dirname': folder });
    define['import.meta.resolve'] = '__smResolve';
    footer.push(`function __smResolve(name) { return new URL(name, ${JSON.stringify(url)}).href; }`);
  }
  // The bundler's own `require` is a function. A module must find none, or it would take itself for CommonJS.
  if (isModule(file) && /\btypeof require\b/.test(text)) define.require = OWN_REQUIRE;
  else if (USES_REQUIRE_FREELY.test(text)) {
    define.require = OWN_REQUIRE;
    header.push(`var ${OWN_REQUIRE} = require('node:module').createRequire(${JSON.stringify(place)});`);
  }
  if (Object.keys(define).length === 0) return undefined;
  const strictness = isModule(file) || isSloppy(file) ? '' : '"use strict";';
  const result = await transform(text.replace(/^#!/, '//'), {
    loader,
    define,
    banner: strictness + header.join(''),
    footer: footer.join(''),
    sourcemap: 'inline',
    sourcefile: posix.basename(place),
    sourcesContent: false,
    legalComments: 'inline',
    tsconfigRaw: '{}',
  }).catch(() => undefined);
  // What is required by name is the bundler's to find.
  return result?.code.replace(/\b__smReq(?=\(\s*["'`])/g, 'require');
}
