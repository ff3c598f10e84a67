// What only the whole graph can tell of a broken link: that nobody need mend it, or not here.
import type { RuleContext, UnresolvedLink } from 'skill-map-host/sdk';
import { fileName } from '../../shared/names.ts';
import { materialOf } from '../../shared/readers.ts';
import { isFixture } from '../../shared/specimens.ts';

/** Nobody writes more links to nothing in one skill. Such pages were copied from a site, without their neighbours. */
const MOST_MISSING_FILES = 12;
/** Beyond these, the mentions of what does not load would bury the error that says why. */
const MOST_CONSEQUENCES = 5;

/** A habit of links that only a site would resolve shows that there is one, configured somewhere else. */
const DOCS = /(^|\/)_?(docs?|documentation|website|site|content|wiki)\//i;

export function harmlessAmong({ nodes, links, unresolved }: RuleContext): (link: UnresolvedLink) => boolean {
  const material = materialOf(nodes);
  const sourceOf = ({ index }: UnresolvedLink) => links[index]?.source ?? '';
  const bySkill = Map.groupBy(
    unresolved.filter(({ missing }) => missing === 'file'),
    (link) => material.get(sourceOf(link)),
  );
  const copied = new Set(
    bySkill.entries().flatMap(([skill, group]) => {
      const targets = new Set(group.map(({ index }) => links[index]?.target));
      return skill !== undefined && targets.size > MOST_MISSING_FILES ? group : [];
    }),
  );
  const byCause = Map.groupBy(unresolved, ({ notLoaded }) => notLoaded?.reason);
  const routes = new Set(unresolved.filter((link) => DOCS.test(sourceOf(link)) && wouldWorkOnSite(link)));

  return (link) => {
    if (isFixture(sourceOf(link)) || (routes.has(link) && routes.size > 1)) return true;
    if (link.missing === 'file') return copied.has(link) || (link.isIgnored === true && link.severity === undefined);
    // An agent reads a file whole.
    if (link.missing === 'heading') return material.has(sourceOf(link));
    if (link.notLoaded) return (byCause.get(link.notLoaded.reason)?.length ?? 0) > MOST_CONSEQUENCES;
    // A model that reads `/db:seed` finds `db-seed`.
    return wordsOf(link.written) === wordsOf(link.suggestion);
  };
}

function wouldWorkOnSite({ missing, written, suggestion = '' }: UnresolvedLink): boolean {
  const [path = '', fragment = ''] = written.split('#');
  const letters = (text: string) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  if (missing === 'heading') return suggestion !== '' && letters(fragment) === letters(suggestion);
  return missing === 'file' && fileName(suggestion) === `${fileName(path)}.md`;
}

function wordsOf(name = ''): string {
  return name.toLowerCase().replace(/[-_.:]/g, ' ');
}
