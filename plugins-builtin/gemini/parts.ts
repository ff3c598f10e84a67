// What a file is, in `.gemini/` or in an extension: both have `commands/`, `agents/` and `skills/`.
import type { Claim, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { checkFrontmatter, checkTable, verdict, YIELDING } from '../shared/loading.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';
import { notLoaded } from '../shared/problems.ts';
import { misnamedSkill } from '../shared/skill-places.ts';
import { claimAgent } from './agent.ts';
import { BUILT_IN_COMMANDS, COMMAND, SHARED_SKILL, SKILL, SKILL_YAML } from './facts.ts';

export interface Home {
  /** Where its names count. */
  scope: string;
  /** `.gemini/` or the extension's folder. */
  dir: string;
  /** The path below it. */
  rest: string;
  /** Whether another platform may read the same folders, by other rules. */
  isShared: boolean;
  extension?: string | undefined;
}

type Claimer = (inside: string, home: Home, frontmatter: Frontmatter, ctx: ProviderContext) => Claim | undefined;

export function claimPart(home: Home, frontmatter: Frontmatter, ctx: ProviderContext): Claim | undefined {
  const [, folder = '', inside = ''] = /^(commands|agents|skills)\/(.+)/s.exec(home.rest) ?? [];
  const claimers: Record<string, Claimer> = { commands: command, agents: agent, skills: skill };
  return claimers[folder]?.(inside, home, frontmatter, ctx);
}

function passedOver(kind: string, names: Claim['names'] & {}, reason: string, fix: string): Claim {
  return { kind, fallback: YIELDING, names, ...notLoaded(reason, fix) };
}

const command: Claimer = (inside, { scope, isShared }, frontmatter, ctx) => {
  const parts = inside.replace(/\.\w+$/, '').split('/');
  const name = parts.map((part) => part.replace(/[^\w.-]/g, '_')).join(':');
  const names = withSigil('/', name ? [name.slice(0, 1000)] : [], scope);
  if (!inside.endsWith('.toml')) {
    // Other Markdown here may be included by a command.
    if (isShared || frontmatter.description === undefined) return undefined;
    const fix = 'Write it as a `.toml` file, with its text as `prompt`.';
    return passedOver('command', names, 'Gemini CLI reads only `.toml` commands', fix);
  }
  const problems = checkTable(frontmatter, ctx, COMMAND);
  if (BUILT_IN_COMMANDS.has(name)) {
    const message = `/${name} is built into Gemini CLI, which gives this command a prefix`;
    problems.push({ type: 'invalid', severity: 'info', message });
  }
  return { kind: 'command', names, linkRoots: [scope], ...verdict(problems) };
};

const agent: Claimer = (inside, { scope, isShared }, frontmatter, ctx) => {
  const stem = /^(.+)\.md$/s.exec(fileName(inside))?.[1];
  if (!stem || stem === 'README') return undefined;
  const names = withSigil('@', namesOf(frontmatter, stem).slice(0, 1), scope);
  const isNested = inside.includes('/');
  if (inside.startsWith('_') && !isNested)
    return { kind: 'agent', names, notLoaded: 'a file name that starts with `_` marks a draft', problems: [] };
  if (!isNested) return claimAgent(stem, scope, frontmatter, ctx);
  if (isShared || /(^|\/)_/.test(inside) || !frontmatter.name || !frontmatter.description) return undefined;
  return passedOver('agent', names, 'Gemini CLI does not look in the subfolders of `agents/`', 'Move it to `agents/`.');
};

const skill: Claimer = (inside, { scope, dir, isShared, extension }, frontmatter, ctx) => {
  const depth = inside.split('/').length;
  const named = (folder: string) => {
    const [name = folder] = namesOf(frontmatter);
    // A scope apart from the commands': when one of each has the same name, both stay, with a prefix.
    return withSigil('/', extension ? [`${extension}:${name}`, name] : [name], dir ? `${dir}/skills` : 'skills');
  };
  const folder = inside.split('/').at(-2) ?? 'skills';
  if (fileName(inside) !== 'SKILL.md') {
    const isMaterial = (ctx.markers['SKILL.md']?.dir.length ?? 0) > scope.length;
    const misnamed = isMaterial ? undefined : misnamedSkill(inside, frontmatter);
    return misnamed && passedOver('skill', named(misnamed.folder), misnamed.reason, misnamed.fix);
  }
  if (depth > 2) {
    const reason = 'Gemini CLI looks only one folder deep in `skills/`';
    return isShared
      ? undefined
      : passedOver('skill', named(folder), reason, `Move its folder to \`skills/${folder}\`.`);
  }
  const problems = checkFrontmatter(frontmatter, ctx, isShared ? SHARED_SKILL : SKILL, SKILL_YAML);
  return { kind: 'skill', names: named(folder), ...(depth === 1 && { fallback: YIELDING }), ...verdict(problems) };
};
