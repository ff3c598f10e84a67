import { defineExtractor } from 'skill-map-host/sdk';

const RELATIONS: Record<string, 'references' | 'supersedes'> = {
  supersedes: 'supersedes',
  supersededBy: 'references',
  requires: 'references',
  related: 'references',
};

export default defineExtractor({
  id: 'frontmatter',
  version: '1.0.0',
  description: 'Finds the nodes named under `metadata`: supersedes, supersededBy, requires and related.',
  emitsLinkKinds: ['references', 'supersedes'],
  defaultConfidence: 'high',
  scope: 'frontmatter',
  needs: { text: ['metadata'] },
  extract({ frontmatter: { metadata }, emitLink }) {
    if (typeof metadata !== 'object' || metadata === null) return;
    for (const [key, kind] of Object.entries(RELATIONS)) {
      for (const [index, target] of [Reflect.get(metadata, key)].flat().entries()) {
        if (typeof target !== 'string' || target === '' || target.length > 2000) continue;
        // `requires` may also name a plugin or a tool, and `related` a topic.
        const ifMissing = key.startsWith('supersede') || target.endsWith('.md') ? 'report' : 'drop';
        // What has been replaced is often deleted.
        const lookup = {
          ifMissing,
          ...(key === 'supersedes' && !target.endsWith('.md') && { severity: 'info' as const }),
        } as const;
        emitLink({ target, kind, frontmatterKey: ['metadata', key, index], lookup });
      }
    }
  },
});
