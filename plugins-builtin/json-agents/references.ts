import { defineExtractor } from 'skill-map-host/sdk';
import { column, KIND, listAt } from './manifest.ts';
import { lookupName } from './names.ts';

const FILE = /^[^:]+\.(json|ya?ml)$/i;

export default defineExtractor({
  id: 'references',
  version: '1.0.0',
  description: 'Links a manifest to those that the nodes of its graph refer to.',
  emitsLinkKinds: ['references'],
  defaultConfidence: 'high',
  scope: 'frontmatter',
  applicableKinds: [KIND],
  extract({ frontmatter, config, emitLink }) {
    const remote = listAt(config, 'remote').map((authority) => `ajson://${String(authority).toLowerCase()}/`);
    for (const { text, keys } of column(frontmatter, ['graph', 'nodes'], 'ref')) {
      const target = lookupName(text);
      if (target === undefined) continue;
      const ifMissing = remote.some((prefix) => target.startsWith(prefix)) ? 'drop' : 'report';
      const lookup = { by: FILE.test(target) ? 'path' : 'name', ifMissing } as const;
      emitLink({ target, kind: 'references', frontmatterKey: keys, lookup });
    }
  },
});
