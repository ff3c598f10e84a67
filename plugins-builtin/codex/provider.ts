import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { namesOf, splitAt, withSigil } from '../shared/names.ts';

export default defineProvider({
  id: 'codex',
  version: '1.0.0',
  description: 'Knows AGENTS.md, and the skills in `.agents/` and `.codex/`.',
  explorationDir: '~/.codex',
  kinds: declareKinds('skill', 'note'),
  classify(path, frontmatter) {
    if (/(^|\/)AGENTS(\.override)?\.md$/.test(path)) return { kind: 'note', fallback: 50 };
    const home = splitAt(path, '.agents', '.codex');
    const folder = /^skills\/(?:[^/]+\/)*([^/]+)\/SKILL\.md$/.exec(home?.rest ?? '')?.[1];
    return home && folder ? { kind: 'skill', names: withSigil('$', namesOf(frontmatter, folder), home.owner) } : null;
  },
});
