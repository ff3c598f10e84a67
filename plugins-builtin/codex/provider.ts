import { type Claim, defineProvider, type Frontmatter, type ProviderContext } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { YIELDING } from '../shared/loading.ts';
import { claimManifest, within } from '../shared/manifest-shapes.ts';
import { parseJsonFile } from '../shared/manifests.ts';
import { below, fileName, namesOf, splitAt, withSigil } from '../shared/names.ts';
import { pluginRoot } from '../shared/plugin-roots.ts';
import { asUnread, notLoaded } from '../shared/problems.ts';
import { parseTomlFile } from '../shared/toml.ts';
import { claimAgent } from './agent.ts';
import { CONFIG, MARKETPLACE, PLACES, PLUGIN } from './facts.ts';
import { checkPlugin, isRefused, skillFolders } from './manifest.ts';
import { checkMarketplace } from './marketplace.ts';
import { claimSkill } from './skill.ts';

const MANIFESTS = [
  [PLUGIN, checkPlugin],
  [MARKETPLACE, checkMarketplace],
] as const;

const manifestAt = (path: string) => MANIFESTS.find(([name]) => `/${path}`.endsWith(`/${name}`));

export default defineProvider({
  id: 'codex',
  version: '1.0.0',
  description: 'Knows AGENTS.md, plugins and marketplaces, the skills in `.agents/` and `.codex/`, and TOML agents.',
  explorationDir: '~/.codex',
  explorationDirVariable: 'CODEX_HOME',
  fileSuffixes: ['.toml', 'plugin.json', 'marketplace.json'],
  markers: [PLUGIN, CONFIG, 'SKILL.md'],
  needs: { places: PLACES, markers: [PLUGIN] },
  kinds: declareKinds('skill', 'agent', 'manifest', 'note'),

  parse(path, text) {
    if (manifestAt(path)) return parseJsonFile(text);
    return /(^|\/)\.codex\/agents\//.test(path) && path.endsWith('.toml') ? parseTomlFile(text) : null;
  },

  classify(path, frontmatter, ctx) {
    if (/(^|\/)AGENTS(\.override)?\.md$/.test(path)) return { kind: 'note', fallback: 50, ...asUnread(ctx) };
    const [name, check] = manifestAt(path) ?? [];
    if (name && check) {
      const dir = path.slice(0, Math.max(0, path.length - name.length - 1));
      return claimManifest(frontmatter, ctx, (review) => check(review, frontmatter, dir));
    }
    return (
      claimInHome(path, frontmatter, ctx) ?? claimInPlugin(path, frontmatter, ctx) ?? pluginRoot(path, ctx, PLUGIN)
    );
  },
});

function claimInHome(path: string, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const home = splitAt(path, '.agents', '.codex');
  if (!home) return undefined;
  const { owner, rest } = home;
  const roots = { project: owner };
  const isShared = below(path, owner).startsWith('.agents/');
  const inside = within(rest, 'skills');
  const skill = inside && claimSkill({ path, inside, scope: owner, isShared }, frontmatter, ctx);
  if (skill) return { ...skill, roots };
  if (isShared || !rest.startsWith('agents/')) return undefined;
  if (path.endsWith('.toml')) return { ...claimAgent(path, owner, frontmatter, ctx), roots };
  if (!path.endsWith('.md') || !frontmatter.name || !frontmatter.description) return undefined;
  const fix = 'Write it as a `.toml` file, with its text as `developer_instructions`.';
  const names = withSigil('@', namesOf(frontmatter), owner);
  return { kind: 'agent', fallback: YIELDING, names, ...notLoaded('Codex reads only `.toml` agents', fix) };
}

function claimInPlugin(path: string, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const plugin = ctx.markers[PLUGIN];
  if (!plugin) return undefined;
  const { dir, name, value } = plugin;
  const inside = skillFolders(value)
    .map((folder) => within(below(path, dir), folder))
    .find(Boolean);
  const place = { path, scope: dir, plugin: name?.trim() || fileName(dir), isShared: true };
  const skill = inside && claimSkill({ ...place, inside }, frontmatter, ctx);
  if (!skill) return undefined;
  const claim = {
    ...skill,
    roots: { plugin: dir },
    ...(isRefused(value) && { notLoaded: `its ${PLUGIN} is refused` }),
  };
  // A platform that does load the file has the better claim, so that its names hold.
  return { ...claim, fallback: claim.notLoaded ? YIELDING - 2 : YIELDING };
}
