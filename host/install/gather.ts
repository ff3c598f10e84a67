// Fetches what one command names, and says which plugins that makes.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { SmError } from '../errors.ts';
import type { LockEntry } from '../plugins/lock-file.ts';
import type { Project } from '../project/project.ts';
import { type Candidate, examinePackage } from './candidate.ts';
import { explainFailure, installFailure } from './failures.ts';
import { defaultIdOf, examineRuleSet } from './rule-packages/candidate.ts';
import { familyOfTool, isCompanionOf, isEngine } from './rule-packages/families.ts';
import { groupByFamily, isPlugin, type RuleSet, toMember } from './rule-packages/members.ts';
import { fetchPackage, parseSpec } from './sources/fetch.ts';
import type { Fetched, FetchRequest } from './sources/source.ts';

const LINKS_NAMED = 10;

export interface Wanted {
  spec: string;
  /** What the lock file promises. */
  integrity?: string | null;
}

export interface Order {
  wanted: Wanted[];
  /** Where a relative path starts. */
  from: string;
  /** The id for a plugin that is made of rule packages. */
  as?: string | undefined;
  /** The entry whose dependencies to fetch again. */
  locked?: LockEntry;
}

export async function gather(
  { wanted, from, as, locked }: Order,
  project: Project,
  request: FetchRequest,
): Promise<Candidate[]> {
  const fetch = ({ spec, integrity }: Wanted): Promise<Fetched> =>
    named(spec, async () => {
      const staging = mkdtempSync(join(request.staging, 'named-'));
      const got = await fetchPackage(parseSpec(spec, from), project.layout, { ...request, staging, integrity });
      if (got.links.length > 0) project.report('warn', linksLeftOut(got));
      return got;
    });
  const toolOf = ({ spec }: Wanted) => familyOfTool(/^[\w-]+(?=@|$)/.exec(spec)?.[0]);
  const fetched: Fetched[] = [];
  for (const one of wanted.filter((other) => !toolOf(other))) fetched.push(await fetch(one));
  const sets = groupByFamily(fetched.filter((one) => !isPlugin(one)).map(toMember));

  const idle = wanted.find((one) => toolOf(one) && !sets.some(({ family }) => family === toolOf(one)));
  if (idle) {
    const { engineWithRules, title } = toolOf(idle) ?? {};
    const fix = engineWithRules
      ? `Install \`${engineWithRules}\` instead.`
      : `Name the ${title} rules that you want; sm brings their engine.`;
    throw installFailure('not-a-plugin', `${idle.spec}: it is a command, and holds no rule`, fix);
  }
  if (as !== undefined && !locked && (sets.length !== 1 || fetched.some(isPlugin)))
    throw new SmError('usage', '--as names the one plugin that rule packages of one family become.');

  const candidates: Candidate[] = [];
  for (const plugin of fetched.filter(isPlugin))
    candidates.push(await named(plugin.source, () => examinePackage(plugin, project)));
  for (const set of sets) {
    for (const spec of missingCompanions(set)) set.members.push(toMember(await fetch({ spec })));
    const sources = set.members.map(({ source }) => source).join(' ');
    candidates.push(await named(sources, () => examineRuleSet(set, as ?? defaultIdOf(set), project, request, locked)));
  }
  return candidates;
}

function linksLeftOut({ source, links }: Fetched): string {
  const more = links.length > LINKS_NAMED ? ` and ${links.length - LINKS_NAMED} more` : '';
  return `${source}: symbolic links are left out: ${links.slice(0, LINKS_NAMED).join(', ')}${more}`;
}

function missingCompanions({ family, members }: RuleSet): string[] {
  const hasOne = members.some(({ name }) => isCompanionOf(family, name) && !isEngine(family, name));
  const defaults = Object.entries(family.defaultCompanions ?? {});
  return hasOne
    ? []
    : defaults.flatMap(([needy, companion]) => (members.some(({ name }) => name === needy) ? companion : []));
}

/** Puts the package's name in front of whatever goes wrong. */
export function named<T>(spec: string, work: () => Promise<T>): Promise<T> {
  return work().catch((error: unknown) => Promise.reject(explainFailure(error, spec)));
}
