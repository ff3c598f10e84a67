import { type Claim, defineProvider, type Frontmatter, type ProviderContext } from 'skill-map-host/sdk';
import { declareKinds } from '../shared/kinds.ts';
import { YIELDING } from '../shared/loading.ts';
import { claimManifest } from '../shared/manifest-shapes.ts';
import { parseJsonFile } from '../shared/manifests.ts';
import { below, fileName, splitAt } from '../shared/names.ts';
import { otherPlugins, pluginRoot } from '../shared/plugin-roots.ts';
import { asUnread } from '../shared/problems.ts';
import { parseTomlFile } from '../shared/toml.ts';
import { checkExtension, contextFiles, isRefused } from './extension.ts';
import { EXTENSION, FIXED_PLACES } from './facts.ts';
import { checkHooks } from './hooks.ts';
import { claimPart } from './parts.ts';

export default defineProvider({
  id: 'gemini',
  version: '1.0.0',
  description: 'Knows GEMINI.md, extensions, and the commands, skills and agents in them and in `.gemini/`.',
  explorationDir: '~/.gemini',
  fileSuffixes: ['.toml', EXTENSION, 'hooks.json'],
  markers: [EXTENSION, 'SKILL.md'],
  needs: { places: ['**/GEMINI.md', '**/.gemini/**'], markers: [EXTENSION] },
  kinds: declareKinds('skill', 'agent', 'command', 'manifest', 'note'),

  parse(path, text) {
    if (path.endsWith('.toml')) return /(^|\/)commands\//.test(path) ? parseTomlFile(text) : null;
    return fileName(path) === EXTENSION || `/${path}`.endsWith(`/${FIXED_PLACES.hooks}`) ? parseJsonFile(text) : null;
  },

  classify(path, frontmatter, ctx) {
    if (fileName(path) === 'GEMINI.md')
      return { ...pluginRoot(path, ctx, EXTENSION), kind: 'note', fallback: 50, ...asUnread(ctx) };
    const home = splitAt(path, '.gemini');
    const claim =
      home &&
      claimPart(
        { scope: home.owner, dir: path.slice(0, -home.rest.length - 1), rest: home.rest, isShared: false },
        frontmatter,
        ctx,
      );
    if (home && claim) return { ...claim, roots: { project: home.owner } };
    return claimInExtension(path, frontmatter, ctx) ?? pluginRoot(path, ctx, EXTENSION);
  },
});

function claimInExtension(path: string, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const extension = ctx.markers[EXTENSION];
  if (!extension) return undefined;
  const { dir, name, value } = extension;
  const rest = below(path, dir);
  const isShared = otherPlugins(ctx, EXTENSION).includes(dir);
  if (rest === EXTENSION) return claimManifest(frontmatter, ctx, (review) => checkExtension(review, frontmatter, dir));
  if (rest === FIXED_PLACES.hooks)
    return isShared ? undefined : claimManifest(frontmatter, ctx, (review) => checkHooks(review, frontmatter, dir));
  const roots = { plugin: dir };
  const part = claimPart({ scope: dir, dir, rest, isShared, extension: name }, frontmatter, ctx);
  if (!part) return contextFiles(value).includes(rest) ? { kind: 'note', fallback: YIELDING, roots } : undefined;
  // A platform that does load the file has the better claim, so that its names hold.
  if (isRefused(value)) return { ...part, roots, fallback: YIELDING - 2, notLoaded: `its ${EXTENSION} is refused` };
  return { ...part, roots, fallback: part.notLoaded ? YIELDING - 2 : YIELDING };
}
