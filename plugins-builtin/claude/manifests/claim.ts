import type { Claim, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { isRecord } from '../../../sdk/internal/values.ts';
import { describingFields, Review } from '../../shared/manifests.ts';
import { plainPath } from '../../shared/names.ts';
import { graded, notLoaded } from '../../shared/problems.ts';
import { type Home, MARKETPLACE, PLUGIN } from '../homes.ts';
import { checkHooks, type Roots, rootsOf } from './hooks.ts';
import { checkMarketplace } from './marketplace.ts';
import { checkPlugin } from './plugin.ts';
import { checkServers } from './servers.ts';

export const MAY_BE_MANIFEST = /(^|\/)(\.claude-plugin\/[^/]+|\.claude\/[^/]+|[^/]*hooks\.json|[^/]*mcp\.json)$/;

type Check = (file: Frontmatter, review: Review) => void;

export function manifestClaim(path: string, file: Frontmatter, homes: Home[], ctx: ProviderContext): Claim | undefined {
  const marked = homes.filter(({ isBare }) => !isBare);
  // It yields to a provider that someone has installed for the same file.
  const claim = {
    kind: 'manifest',
    fallback: 45,
    about: { title: path.split('/').slice(-2).join('/') },
    publicFields: {},
  };
  const check = checkFor(path, marked);
  if (!check) {
    const misplaced = marked.map(whyMisplaced).find(Boolean);
    return misplaced && { ...claim, ...notLoaded(...misplaced, 'warn') };
  }
  if (ctx.problems.length > 0)
    return { ...claim, problems: graded(ctx, 'error').map((problem) => ({ ...problem, type: 'manifest' })) };
  const review = new Review();
  check(file, review);
  const publicFields = /(plugin|marketplace)\.json$/.test(path) ? describingFields(file) : {};
  return {
    ...claim,
    ...('name' in publicFields && { about: {} }),
    publicFields,
    problems: review.problems,
    links: review.links,
  };
}

function checkFor(path: string, homes: Home[]): Check | undefined {
  const folderOf = (name: string) =>
    `/${path}`.endsWith(`/${name}`) ? path.slice(0, Math.max(0, path.length - name.length - 1)) : undefined;
  const [pluginDir, marketplaceDir, serversDir] = [PLUGIN, MARKETPLACE, '.mcp.json'].map(folderOf);
  if (pluginDir !== undefined) return (file, review) => checkPlugin(file, [], pluginDir, review);
  if (marketplaceDir !== undefined) return (file, review) => checkMarketplace(file, marketplaceDir, review);
  for (const home of homes) {
    const { rest, plugin } = home;
    const isListed = (key: string) =>
      plugin?.manifests
        .flatMap((manifest) => manifest[key])
        .some((listed) => typeof listed === 'string' && plainPath(listed) === rest);
    if (!plugin && /^settings(\.local)?\.json$/.test(rest))
      return (file, review) => checkSettings(file, rootsOf(home), review);
    if (plugin && (rest === 'hooks/hooks.json' || isListed('hooks')))
      return (file, review) => checkHooksFile(file, rootsOf(home), review);
    if (plugin && (rest === '.mcp.json' || isListed('mcpServers')))
      return (file, review) => checkServersFile(file, rootsOf(home), true, review);
  }
  if (serversDir === undefined || serversDir.endsWith('.claude') || serversDir.endsWith('.claude-plugin'))
    return undefined;
  // Elsewhere than at the top, it may as well be a plugin's for another tool.
  return (file, review) => checkServersFile(file, { CLAUDE_PROJECT_DIR: serversDir }, serversDir !== '', review);
}

function whyMisplaced({ rest, plugin }: Home): [reason: string, fix: string] | undefined {
  if (plugin && /^\.claude-plugin\/(hooks\/)?hooks\.json$/.test(rest))
    return ["a plugin's hooks are read from hooks/hooks.json", 'Move it there.'];
  if (plugin && /^\.claude-plugin\/\.?mcp\.json$/.test(rest))
    return ["a plugin's servers are read from .mcp.json at its top", 'Move it there.'];
  if (!plugin && /^(hooks\/)?hooks\.json$/.test(rest))
    return ["a project's hooks are read from its settings", 'Move them under `hooks` in .claude/settings.json.'];
  if (!plugin && /^\.?mcp\.json$/.test(rest))
    return ["a project's servers are read from .mcp.json beside .claude/", 'Move it there.'];
  return undefined;
}

function checkSettings(file: Frontmatter, roots: Roots, review: Review): void {
  if (file.hooks !== undefined) checkHooks(file.hooks, ['hooks'], roots, review);
}

function checkHooksFile(file: Frontmatter, roots: Roots, review: Review): void {
  if (file.hooks === undefined && file.modules === undefined)
    review.add('error', ['hooks'], 'it has no `hooks`, so none is loaded', 'Put the events under a `hooks` key.');
  checkSettings(file, roots, review);
}

/** A plugin may leave out the `mcpServers` key around its servers. */
function checkServersFile(file: Frontmatter, roots: Roots, mayBeBare: boolean, review: Review): void {
  const looksLikeServers = !('servers' in file) && Object.values(file).every(isRecord);
  if ('mcpServers' in file) checkServers(file.mcpServers, ['mcpServers'], roots, review);
  else if (mayBeBare && looksLikeServers) checkServers(file, [], roots, review);
  else if (Object.keys(file).length > 0)
    review.add(
      mayBeBare ? 'warn' : 'error',
      ['mcpServers'],
      'it has no `mcpServers`, so Claude Code starts no server',
      'Put the servers under that key.',
    );
}
