import { defineProvider } from 'skill-map-host/sdk';

export default defineProvider({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  explorationDir: '.',
  kinds: {
    playbook: {
      schema: 'playbook.schema.json',
      defaultRefreshAction: 'core/note-summarizer',
      ui: { label: 'Playbooks', color: '#0e7490' },
    },
  },
  classify(path) {
    const name = /^playbooks\/PLUGIN_ID\/([^/]+)\.md$/.exec(path)?.[1];
    // Other files can link to a node by any of its names.
    return name ? { kind: 'playbook', names: [{ name: `/${name}` }] } : null;
  },
});
