import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';

export default defineProvider({
  id: 'markdown',
  version: '1.0.0',
  description: 'Takes any Markdown file that no other provider wants as a note.',
  explorationDir: '.',
  kinds: declareKinds('note'),
  classify: () => ({ kind: 'note', fallback: 0 }),
});
