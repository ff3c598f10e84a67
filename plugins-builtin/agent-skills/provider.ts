import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { checkFrontmatter, LENIENT } from '../shared/loading.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';
import { SKILL } from './facts.ts';

export default defineProvider({
  id: 'agent-skills',
  version: '1.0.0',
  description: "Takes any SKILL.md as a skill, and lets the files around it link from the skill's root.",
  explorationDir: '~/.agents',
  markers: ['SKILL.md'],
  kinds: declareKinds('skill'),
  classify(path, frontmatter, ctx) {
    const skill = ctx.markers['SKILL.md'];
    if (!skill) return null;
    const roots = { skill: skill.dir };
    if (fileName(path) !== 'SKILL.md') return { linkRoots: [skill.dir], roots };
    return {
      kind: 'skill',
      fallback: 30,
      roots,
      // No platform loads it from here, so its name can collide with nothing.
      names: withSigil('/', namesOf(frontmatter, ...(skill.dir ? [fileName(skill.dir)] : [])), skill.dir),
      problems: checkFrontmatter(frontmatter, ctx, SKILL, LENIENT),
    };
  },
});
