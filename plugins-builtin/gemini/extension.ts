// gemini-extension.json.
import type { Frontmatter } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import {
  checkShapes,
  checkSpelling,
  commandsIn,
  isInnerPath,
  requireKeys,
  textsAt,
} from '../shared/manifest-shapes.ts';
import type { Key, Review } from '../shared/manifests.ts';
import { plainPath } from '../shared/names.ts';
import { EXTENSION_KEYS, EXTENSION_NAME, FIXED_PLACES, SERVER_KEYS, SERVER_TRANSPORTS } from './facts.ts';

/** `value` is the marker's: undefined when the manifest was not scanned. */
export function isRefused(value: unknown): boolean {
  return value !== undefined && !(isRecord(value) && value.name && value.version && isValidName(value.name));
}

function isValidName(name: unknown): boolean {
  return typeof name !== 'object' && EXTENSION_NAME.test(String(name));
}

export function contextFiles(value: unknown): string[] {
  return textsAt(isRecord(value) && value.contextFileName, []).map(([, path]) => plainPath(path));
}

export function checkExtension(review: Review, manifest: Frontmatter, dir: string): void {
  requireKeys(review, [], manifest, 'extension', ['name', 'version']);
  if (manifest.name && !isValidName(manifest.name))
    review.add('error', ['name'], '`name` takes only ASCII letters, digits and `-`');
  checkShapes(review, [], manifest, EXTENSION_KEYS, 'warn');
  checkSpelling(review, [], manifest, Object.keys(EXTENSION_KEYS));
  for (const [key, place] of Object.entries(FIXED_PLACES)) {
    const paths = textsAt(manifest[key], []).map(([, path]) => plainPath(path));
    const isHarmless = paths.every((path) => path.startsWith(place)) && !(key === 'hooks' && isRecord(manifest[key]));
    if (key in manifest)
      review.add(isHarmless ? 'info' : 'warn', [key], `\`${key}\` is ignored: Gemini CLI reads only \`${place}\``);
    review.link([], dir, place);
  }
  if (!manifest.contextFileName) review.link([], dir, 'GEMINI.md');
  for (const [key, path] of textsAt(manifest.contextFileName || [], ['contextFileName'])) {
    if (isInnerPath(path)) review.link(key, dir, path, 'error');
    else if (/^\/|\.\.\//.test(path)) review.add('error', key, 'a context file must lie inside the extension');
  }
  for (const [name, server] of Object.entries(isRecord(manifest.mcpServers) ? manifest.mcpServers : {}))
    checkServer(review, ['mcpServers', name], server, dir);
}

function checkServer(review: Review, at: Key, server: unknown, dir: string): void {
  if (!isRecord(server) || !SERVER_TRANSPORTS.some((key) => server[key])) {
    review.add('error', at, 'this MCP server has no `command`, `url` or `httpUrl`', 'Add one.');
    return;
  }
  checkShapes(review, at, server, SERVER_KEYS, 'error');
  const runsInside = server.cwd === `\${extensionPath}`;
  for (const [key, text] of commandsIn(server, at)) {
    const isScript = runsInside && /^[\w./-]{1,200}\.(?:[cm]?[jt]s|py|sh)$/.test(text) && isInnerPath(text);
    linkScripts(review, key, isScript ? `\${extensionPath}/${text}` : text, dir);
  }
}

export function linkScripts(review: Review, key: Key, command: string, dir: string): void {
  review.linkUnder(key, command.replace(/\$\{(\/|pathSeparator)\}/g, '/'), { extensionPath: dir }, 'error');
  if (command.includes(`\${CLAUDE_PLUGIN_ROOT}`))
    review.add('warn', key, 'Gemini CLI does not set `CLAUDE_PLUGIN_ROOT`', 'Did you mean `extensionPath`?');
}
