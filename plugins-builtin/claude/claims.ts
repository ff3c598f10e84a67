// What Claude Code makes of one skill, command or agent.
import type { Claim, ClaimProblem, Frontmatter, NodeName, ProviderContext } from 'skill-map-host/sdk';
import { checkFields } from '../shared/fields.ts';
import { Review } from '../shared/manifests.ts';
import { namesOf, withSigil } from '../shared/names.ts';
import { cutValues, notLoaded } from '../shared/problems.ts';
import { agentProblems, checkAgentFields } from './agent.ts';
import type { Component } from './components.ts';
import { AGENT, COMMAND, HOOK, SKILL } from './facts.ts';
import type { Home } from './homes.ts';
import { checkHooks, rootsOf } from './manifests/hooks.ts';
import { readFrontmatter } from './reading.ts';

const FOR_PAGES = /\/(reports?|docs?|references?|templates|examples|_\w+)\//;
/** An agent with an error in one of these keys still loads. */
const FAILS_IN_USE = new Set<unknown>(['hooks', 'tools']);

export function claimFor(
  { kind, names, skipped }: Component,
  home: Home,
  frontmatter: Frontmatter,
  ctx: ProviderContext,
): Claim {
  const { plugin, scope, isBare } = home;
  const spelled = plugin ? [...names.map((name) => `${plugin.name}:${name}`), ...names] : names;
  const aliases = kind === 'command' ? aliasesOf(names, home, frontmatter) : [];
  const claim = { kind, names: [...withSigil(kind === 'agent' ? '@' : '/', spelled, scope), ...aliases] };
  // Another platform has a better claim to a folder that is not marked as ours, and its rules may be others.
  const asRead = kind === 'hook' ? [...ctx.problems, ...checkFields(frontmatter, HOOK)] : ctx.problems;
  if (isBare || kind === 'hook') return { ...claim, problems: asRead, ...(isBare && { fallback: 40 }) };
  if (skipped) return { ...claim, fallback: 45, ...notLoaded(...skipped) };

  const reading = readFrontmatter(ctx);
  const isProjectAgent = kind === 'agent' && !plugin;
  // Without any frontmatter, a file among the agents is as likely their documentation.
  if (isProjectAgent && !/^\s*---/.test(ctx.head) && !reading.isDropped) {
    const severity = FOR_PAGES.test(home.rest) ? 'info' : 'warn';
    const problems = checkFields(frontmatter, AGENT).map((problem): ClaimProblem => ({ ...problem, severity }));
    return { ...claim, problems, notLoaded: 'it has no frontmatter' };
  }
  const review = new Review();
  if (!reading.isDropped && typeof frontmatter.hooks === 'object' && !(kind === 'agent' && plugin))
    checkHooks(frontmatter.hooks ?? {}, ['hooks'], rootsOf(home), review);
  const inHooks = review.problems.map((problem): ClaimProblem => ({ ...problem, type: 'invalid' }));
  const inKeys = reading.isDropped ? [] : [...keyProblems(kind, frontmatter, home, ctx), ...inHooks];
  const problems = [...reading.problems, ...inKeys];
  const isUnnamed = reading.isDropped || reading.lost?.some((key) => key === 'name' || key === 'description');
  const fatal = isProjectAgent
    ? (isUnnamed ? problems : inKeys).find(({ severity, key }) => severity === 'error' && !FAILS_IN_USE.has(key?.[0]))
    : undefined;
  const reason = plugin?.isRefused ? "Claude Code refuses its plugin's manifest" : fatal?.message.slice(0, 500);
  return { ...claim, problems, links: review.links, ...(reason && { notLoaded: reason }) };
}

function keyProblems(
  kind: Component['kind'],
  frontmatter: Frontmatter,
  home: Home,
  ctx: ProviderContext,
): ClaimProblem[] {
  const cut = cutValues(ctx, frontmatter);
  if (kind !== 'agent') return [...checkFields(frontmatter, kind === 'skill' ? SKILL : COMMAND), ...cut];
  const inFields = checkAgentFields(frontmatter, home);
  return [...inFields, ...cut, ...agentProblems(frontmatter, home, inFields)];
}

/** A plugin's command also answers to its `name`. It keeps that of its file, so an alias hides nothing and has a scope of its own. */
function aliasesOf([first = '']: string[], { plugin, scope, rest }: Home, frontmatter: Frontmatter): NodeName[] {
  const [name] = namesOf(frontmatter);
  const alias = `${first.slice(0, first.lastIndexOf(':') + 1)}${name}`;
  if (!plugin || name === undefined || /\s/.test(name) || alias === first) return [];
  return withSigil('/', [`${plugin.name}:${alias}`, alias], `${scope}/${rest}`);
}
