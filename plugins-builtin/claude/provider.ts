import { type Claim, defineProvider, type Frontmatter, type ProviderContext } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { below, fileName, namesOf, splitAt, withSigil } from '../shared/names.ts';
import { isInstructionFile } from './instructions.ts';

const PLUGIN = '.claude-plugin/plugin.json';
const MARKETPLACE = '.claude-plugin/marketplace.json';

/** A folder that can hold `skills/`, `commands/` and `agents/`. */
interface Home {
  /** Where its names count. */
  scope: string;
  /** The path from that folder on. */
  rest: string;
  plugin?: string;
  /** Nothing marks the folder as Claude's, so a file must look the part. */
  isBare?: boolean;
}

export default defineProvider({
  id: 'claude',
  version: '1.0.0',
  description: 'Knows the project, user, plugin and marketplace layouts of Claude Code.',
  explorationDir: '~/.claude',
  markers: [PLUGIN, MARKETPLACE],
  kinds: declareKinds('skill', 'agent', 'command', 'hook', 'note'),
  classify(path, frontmatter, ctx) {
    if (isInstructionFile(path)) return { kind: 'note', fallback: 50 };
    for (const home of homesOf(path, ctx)) {
      const claim = claimIn(home, frontmatter);
      if (claim) return claim;
    }
    return below(path, ctx.root).startsWith('notes/') || path.startsWith('notes/')
      ? { kind: 'note', fallback: 10 }
      : null;
  },
});

/** Innermost first. */
function homesOf(path: string, { markers, root }: ProviderContext): Home[] {
  const homes: Home[] = [];
  const plugin = markers[PLUGIN];
  if (plugin)
    homes.push({ scope: plugin.dir, rest: below(path, plugin.dir), plugin: plugin.name ?? fileName(plugin.dir) });
  const dotClaude = splitAt(path, '.claude');
  if (dotClaude) homes.push({ scope: dotClaude.owner, rest: dotClaude.rest });
  const marketplace = markers[MARKETPLACE];
  if (marketplace) {
    // A marketplace may list a plugin that has no manifest of its own.
    const [, name, rest] = /^plugins\/([^/]+)\/(.+)/.exec(below(path, marketplace.dir)) ?? [];
    if (name && rest) homes.push({ scope: path.slice(0, -rest.length - 1), rest, plugin: name });
    else homes.push({ scope: marketplace.dir, rest: below(path, marketplace.dir), isBare: true });
  }
  homes.sort((a, b) => a.rest.length - b.rest.length);
  return [...homes, { scope: root, rest: below(path, root), isBare: true }, { scope: '', rest: path, isBare: true }];
}

function claimIn({ scope, rest, plugin, isBare }: Home, frontmatter: Frontmatter): Claim | undefined {
  const [, folder, stem = ''] = /^(skills|commands|agents|hooks)\/(.+)\.md$/.exec(rest) ?? [];
  const looksThePart = frontmatter.name !== undefined && frontmatter.description !== undefined;
  const isReadme = fileName(stem) === 'README' && !frontmatter.description;
  if (!folder || isReadme || (isBare && !looksThePart)) return undefined;
  const named = (sigil: string, names: string[]) =>
    withSigil(sigil, plugin ? [...names.map((name) => `${plugin}:${name}`), ...names] : names, scope);
  // Another platform's provider has a better claim to a folder that is not marked as ours.
  const strength = isBare ? { fallback: 40 } : {};

  if (folder === 'commands') return { kind: 'command', ...strength, names: named('/', [stem.replaceAll('/', ':')]) };
  if (folder === 'agents')
    return { kind: 'agent', ...strength, names: named('@', namesOf(frontmatter, fileName(stem)).slice(0, 1)) };
  if (folder === 'hooks') return looksThePart ? { kind: 'hook', ...strength } : undefined;
  const skill = /^([^/]+)\/SKILL$/.exec(stem)?.[1] ?? (looksThePart && !stem.includes('/') ? stem : undefined);
  return skill ? { kind: 'skill', ...strength, names: named('/', namesOf(frontmatter, skill)) } : undefined;
}
