import { defineProvider } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';

export default defineProvider({
  id: 'obsidian',
  version: '1.0.0',
  description: 'Takes the notes in a folder that has `.obsidian/`, and looks their links up across the vault.',
  explorationDir: '.',
  needs: { markers: ['.obsidian'] },
  kinds: declareKinds('note'),
  classify(_path, _frontmatter, { markers }) {
    const vault = markers['.obsidian'];
    return vault && { kind: 'note', fallback: 20, searchRoot: vault.dir };
  },
});
