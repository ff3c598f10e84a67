// An agent, a prompt or an instructions file: its names, its keys, and the agents that it names.
import type { Claim, ClaimProblem, EmittedLink, Frontmatter, NodeName, ProviderContext } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { checkFrontmatter, LENIENT, YIELDING } from '../shared/loading.ts';
import { textsAt } from '../shared/manifest-shapes.ts';
import { triggerOf } from '../shared/mentions.ts';
import { fileName, namesOf } from '../shared/names.ts';
import { BUILT_IN_AGENTS, type FileType } from './facts.ts';

export function claimFile(path: string, type: FileType, frontmatter: Frontmatter, ctx: ProviderContext): Claim {
  return {
    kind: type.kind,
    fallback: YIELDING,
    names: namesFor(path, type, frontmatter),
    problems: [...checkFrontmatter(frontmatter, ctx, type.catalogue, LENIENT), ...checkHandoffs(frontmatter.handoffs)],
    links: type.kind === 'note' ? [] : agentLinks(frontmatter),
  };
}

function namesFor(path: string, { kind, suffix }: FileType, frontmatter: Frontmatter): NodeName[] {
  const stem = fileName(path).slice(0, path.endsWith(suffix) ? -suffix.length : -'.md'.length);
  if (kind === 'note') return [];
  // Copilot lists two files of one name side by side, so each is a scope of its own.
  return namesOf(frontmatter, stem).map((name) => ({ name: (kind === 'agent' ? '@' : '/') + name, scope: path }));
}

function checkHandoffs(handoffs: unknown): ClaimProblem[] {
  return (Array.isArray(handoffs) ? handoffs.slice(0, 100) : []).flatMap((handoff, index): ClaimProblem[] => {
    const missing = ['label', 'agent'].find((key) => !isRecord(handoff) || !handoff[key]);
    const message = `this handoff has no \`${missing}\``;
    return missing ? [{ type: 'invalid', severity: 'warn', key: ['handoffs', index], message }] : [];
  });
}

function agentLinks({ agent, agents, handoffs }: Frontmatter): EmittedLink[] {
  const named = [
    ...textsAt(agent, ['agent']),
    ...textsAt(agents, ['agents']),
    ...(Array.isArray(handoffs) ? handoffs : []).flatMap((handoff, index) =>
      textsAt(isRecord(handoff) && handoff.agent, ['handoffs', index, 'agent']),
    ),
  ];
  return named
    .filter(([, name]) => name !== '' && name !== '*' && name.length < 200 && !BUILT_IN_AGENTS.has(name.toLowerCase()))
    .slice(0, 500)
    .map(([frontmatterKey, name]) => ({
      target: `@${name}`,
      kind: 'invokes',
      trigger: triggerOf(name),
      frontmatterKey,
      // It may be an agent of the user or of the organisation.
      lookup: { by: 'name', ifMissing: 'report-if-similar' },
    }));
}
