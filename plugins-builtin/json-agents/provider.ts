import { defineProvider } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { KIND, textAt } from './manifest.ts';
import { namesOf } from './names.ts';
import { readSource } from './source.ts';

const SURELY_OURS = /[^/]\.agents\.(json|ya?ml)$/i;

export default defineProvider({
  id: 'json-agents',
  version: '1.0.0',
  description: 'Knows JSON Agents manifests: `*.agents.json`, `*.agents.yaml` and `agents.yaml`.',
  explorationDir: '.',
  readsMarkdown: false,
  fileSuffixes: ['agents.json', 'agents.yaml', 'agents.yml'],
  kinds: {
    [KIND]: {
      schema: 'schemas/manifest.json',
      defaultRefreshAction: 'json-agents/validate',
      ui: { label: 'Agent manifests', color: '#0e7490', colorDark: '#22d3ee' },
    },
  },

  /** Other frameworks have an `agents.yaml` too. A manifest that does not parse is left for the rule to report. */
  parse(path, text) {
    if (!SURELY_OURS.test(path) && !text.includes('manifest_version')) return null;
    const { value } = readSource(path, text);
    return { frontmatter: isRecord(value) ? value : {}, body: text };
  },

  classify(path, manifest) {
    // The file may be one that another provider parsed.
    if (!SURELY_OURS.test(path) && Object.keys(manifest).length > 0 && !('manifest_version' in manifest)) return null;
    const field = (key: string) => textAt(manifest, 'agent', key) || undefined;
    return {
      kind: KIND,
      names: namesOf(manifest).map((name) => ({ name })),
      about: { title: field('name'), description: field('description'), version: field('version') },
    };
  },
});
