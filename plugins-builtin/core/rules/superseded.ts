import { defineRule } from 'skill-map-host/sdk';

export default defineRule({
  id: 'superseded',
  version: '1.0.0',
  description: 'A node has been replaced by another.',
  defaultSeverity: 'info',
  explanations: {
    superseded: {
      help: 'Agents still load what has been replaced. Remove it once nothing needs it.',
      wrong: {
        '.claude/skills/brew/SKILL.md':
          '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\nmetadata:\n  supersededBy: steep\n---\nBrew.\n',
      },
      right: {
        '.claude/skills/brew/SKILL.md':
          '---\nname: brew\ndescription: Brews tea. Use when tea is wanted.\n---\nBrew.\n',
      },
    },
  },
  evaluate({ nodes, links }) {
    const successors = new Map(
      links.filter(({ kind }) => kind === 'supersedes').map(({ source, target }) => [target, source]),
    );
    return nodes.flatMap(({ path, frontmatter }) => {
      const declared = (frontmatter?.metadata as { supersededBy?: unknown } | null | undefined)?.supersededBy;
      const supersededBy = typeof declared === 'string' && declared ? declared : successors.get(path);
      return supersededBy
        ? { nodeIds: [path], message: `superseded by ${supersededBy}`, data: { supersededBy, field: 'metadata' } }
        : [];
    });
  },
});
