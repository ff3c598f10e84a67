import { defineExtractor } from 'skill-map-host/sdk';
import { readList } from '../shared/lists.ts';
import { triggerOf } from '../shared/mentions.ts';
import { BUILT_IN_AGENTS } from './facts.ts';

export default defineExtractor({
  id: 'frontmatter',
  version: '1.0.0',
  description: "Finds an agent's `skills` and a skill's `agent`, and reads lists of tools.",
  emitsLinkKinds: ['references', 'invokes'],
  defaultConfidence: 'high',
  scope: 'frontmatter',
  applicableKinds: ['skill', 'agent', 'command'],
  extract({ frontmatter, emitLink, enrichNode }) {
    // These may also name something that the user has installed elsewhere.
    const lookup = { by: 'name', ifMissing: 'report-if-similar' } as const;
    for (const [index, skill] of readList(frontmatter.skills).entries()) {
      emitLink({
        target: `/${skill}`,
        kind: 'references',
        trigger: triggerOf(skill),
        frontmatterKey: ['skills', index],
        lookup,
      });
    }
    const { agent } = frontmatter;
    if (typeof agent === 'string' && agent.length < 200 && !BUILT_IN_AGENTS.has(agent.toLowerCase())) {
      emitLink({ target: `@${agent}`, kind: 'invokes', trigger: triggerOf(agent), frontmatterKey: ['agent'], lookup });
    }
    const tools = readList(frontmatter['allowed-tools'] ?? frontmatter.tools);
    if (tools.length > 0) enrichNode({ tools });
  },
});
