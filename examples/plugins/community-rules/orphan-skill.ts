import { defineRule } from 'skill-map-host/sdk';

export default defineRule({
  id: 'orphan-skill',
  version: '1.0.0',
  description: 'Reports a skill that nothing outside its own folder links to.',
  // An agent can still pick a skill by its description.
  defaultSeverity: 'info',
  evaluate({ nodes, links }) {
    const isFromOutside = (source: string, target: string) =>
      source !== target && !(target.endsWith('/SKILL.md') && source.startsWith(target.slice(0, -'SKILL.md'.length)));
    const used = new Set(
      links.filter(({ source, target }) => isFromOutside(source, target)).map(({ target }) => target),
    );
    return nodes
      .filter(({ kind, path }) => kind === 'skill' && !used.has(path))
      .map(({ path }) => ({
        nodeIds: [path],
        message: 'Nothing links to this skill',
        fix: { summary: 'Mention it where it should be used, or remove it.' },
      }));
  },
});
