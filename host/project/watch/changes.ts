// Which files and folders matter to a watch, and what a change to each calls for.
import { readdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { IGNORE_FILES } from '../../files/ignore-rules.ts';
import { STATE_FOLDER } from '../../files/layout.ts';
import { NEVER_WALKED } from '../../files/walk.ts';
import { enabledExtensions, type Plugin } from '../../runtime/plugin.ts';
import { isMarkdown, isOffered } from '../../scan/classify.ts';
import { markersOf } from '../../scan/needs.ts';
import { globMatcher } from '../../text/glob.ts';
import { fileNameOf } from '../../text/paths.ts';

export type Change = 'content' | 'configuration' | undefined;

/** What in a `.skill-map/` changes the settings or the plugins. The rest is what scans write. */
const CONFIGURATION = /^(settings(\.local)?\.json|grants\.json|plugins\.lock\.json|baseline\.json|plugins)$/;

export function inContent(name: string): Change {
  return name === STATE_FOLDER ? 'configuration' : NEVER_WALKED.has(name) ? undefined : 'content';
}

export function inState(name: string): Change {
  return CONFIGURATION.test(name) ? 'configuration' : undefined;
}

/** Whether a scan may read a file of this name. Were any other to start one, `sm watch --json > scan.json` would never rest. */
export function namesRead(plugins: Plugin[]): (name: string) => boolean {
  const providers = enabledExtensions(plugins, 'provider');
  const markers = markersOf([...providers, ...enabledExtensions(plugins, 'extractor')]);
  const granted = plugins.flatMap(({ grant, manifest }) => (grant === 'granted' && manifest?.security?.files) || []);
  const configs = enabledExtensions(plugins, 'rule').flatMap(({ metadata }) => metadata.configFiles ?? []);
  const isNamed = globMatcher([...IGNORE_FILES, ...configs, ...markers, ...granted].map(fileNameOf));
  return (name) => isMarkdown(name) || providers.some((provider) => isOffered(provider, name)) || isNamed(name);
}

export function foldersUnder(dir: string): string[] {
  try {
    if (realpathSync.native(dir) !== dir) return [];
    const children = readdirSync(dir, { withFileTypes: true }).filter(
      (entry) => entry.isDirectory() && !NEVER_WALKED.has(entry.name),
    );
    return [dir, ...children.flatMap(({ name }) => foldersUnder(join(dir, name)))];
  } catch {
    return [];
  }
}
