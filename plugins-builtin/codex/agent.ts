// An agent is a TOML file that may set any key of config.toml, a server's secrets among them.
import type { Claim, ClaimProblem, EmittedLink, Frontmatter, ProviderContext } from 'skill-map-host/sdk';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import { checkTable, verdict, YIELDING } from '../shared/loading.ts';
import { textsAt } from '../shared/manifest-shapes.ts';
import { Review } from '../shared/manifests.ts';
import { fileName, namesOf, withSigil } from '../shared/names.ts';
import { AGENT, CONFIG, NICKNAME } from './facts.ts';
import { IN_PROSE, skillLink } from './mentions.ts';

const PUBLIC = ['name', 'description', 'model', 'sandbox_mode', 'developer_instructions'];

export function claimAgent(path: string, owner: string, agent: Frontmatter, ctx: ProviderContext): Claim {
  const config = ctx.markers[CONFIG];
  const mayBeDeclared = [config?.dir, config?.above].includes(owner ? `${owner}/.codex` : '.codex');
  const trimmed = Object.entries(agent).map(([key, value]) => [key, typeof value === 'string' ? value.trim() : value]);
  const problems = checkTable(Object.fromEntries(trimmed), ctx, AGENT).flatMap((problem): ClaimProblem[] => {
    if (problem.type === 'unknown-field') return problem.fix?.startsWith('Did you mean') ? [problem] : [];
    const [key] = problem.key ?? [];
    if (!mayBeDeclared || key === undefined || key in agent) return [problem];
    // A file without a name is what such a declaration usually points at.
    const message = `${problem.message}, so it loads only if config.toml declares it under \`[agents]\``;
    if ('name' in agent) return [{ ...problem, message, severity: 'warn' }];
    return key === 'name' ? [{ type: 'invalid', severity: 'info', key: [key], message }] : [];
  });
  return {
    kind: 'agent',
    fallback: YIELDING,
    names: withSigil('@', namesOf(agent, fileName(path).slice(0, -'.toml'.length) || 'agent').slice(0, 1), owner),
    publicFields: Object.fromEntries(
      PUBLIC.filter((key) => typeof agent[key] === 'string').map((key) => [key, agent[key]]),
    ),
    links: linksOf(agent, path.slice(0, path.lastIndexOf('/'))),
    ...verdict([...problems, ...checkNicknames(agent.nickname_candidates)]),
  };
}

function checkNicknames(nicknames: unknown): ClaimProblem[] {
  if (!Array.isArray(nicknames)) return [];
  const valid = textsAt(nicknames, [])
    .map(([, nickname]) => nickname.trim())
    .filter((nickname) => NICKNAME.test(nickname));
  if (valid.length > 0 && new Set(valid).size === nicknames.length) return [];
  const message =
    '`nickname_candidates` must be one or more different names of ASCII letters, digits, spaces, `-` and `_`';
  return [{ type: 'invalid', severity: 'error', key: ['nickname_candidates'], message }];
}

/** No extractor sees this file's text, so the skills that its instructions name are found here. */
function linksOf(agent: Frontmatter, folder: string): EmittedLink[] {
  const review = new Review();
  const skills = valueAt(agent, ['skills', 'config']);
  const paths = [
    ...textsAt(agent.model_instructions_file, ['model_instructions_file']),
    ...(Array.isArray(skills) ? skills : []).flatMap((skill) => textsAt(isRecord(skill) && skill.path, ['skills'])),
  ];
  for (const [key, path] of paths.filter(([, written]) => !/^[/~]|[:$\\]/.test(written)))
    review.link(key, folder, path, key[0] === 'skills' ? undefined : 'warn');
  const text = typeof agent.developer_instructions === 'string' ? agent.developer_instructions : '';
  const mentions = [...text.matchAll(IN_PROSE)].slice(0, 500).map((match) => ({
    ...skillLink(match[0], text, match.index, true),
    frontmatterKey: ['developer_instructions'],
  }));
  return [...review.links, ...mentions];
}
