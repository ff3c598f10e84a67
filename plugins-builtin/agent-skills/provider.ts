import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';

export default defineProvider({
  id: 'agent-skills',
  version: '1.0.0',
  description: "Takes any SKILL.md as a skill, and lets the files around it link from the skill's root.",
  explorationDir: '~/.agents',
  markers: ['SKILL.md'],
  kinds: declareKinds('skill'),
  classify(path, frontmatter, { markers }) {
    const skill = markers['SKILL.md'];
    if (!skill) return null;
    if (fileName(path) !== 'SKILL.md') return { linkRoots: [skill.dir] };
    // No platform loads it from here, so its name can collide with nothing.
    return { kind: 'skill', fallback: 30, names: withSigil('/', namesOf(frontmatter), skill.dir) };
  },
});
