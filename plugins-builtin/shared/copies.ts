// A fault is mended where its file is written, and not in each place that the file is copied to.
import type { Node, ReportedIssue } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';
import { isWarning } from './issues.ts';
import { fileName, folderOf } from './names.ts';

/** What `npx skills` has installed, and from where. */
export const SKILLS_LOCK = 'skills-lock.json';

/** An installer puts a skill in the folder of each platform, beside its lock file. */
const INSTALLED = /^((?:.*\/)?)[^/]+\/skills\/([^/]+)\//;
const HIDDEN = /(^|\/)\./;

/** Whether a path is in a skill of someone else's, which the next update overwrites. */
function installedFinder(nodes: Node[]): (path: string) => boolean {
  const installed = new Set(
    nodes.flatMap(({ path, frontmatter }) => {
      const skills = fileName(path) === SKILLS_LOCK && frontmatter?.skills;
      return Object.entries(isRecord(skills) ? skills : {})
        .filter(([, entry]) => isRecord(entry) && entry.sourceType !== 'local')
        .map(([name]) => path.slice(0, -SKILLS_LOCK.length) + name);
    }),
  );
  return (path) => installed.size > 0 && installed.has(INSTALLED.exec(path)?.slice(1).join('') ?? '');
}

/** What a file keeps of its path when its folder is copied. */
export function placeOf(path: string): string {
  return `${fileName(folderOf(path))}/${fileName(path)}`;
}

/** For each file that stands in several places, all of those: it has one text, in folders of one name. */
function copiesAmong(nodes: Node[]): Map<string, string[]> {
  const written = nodes.filter(({ path, bytes }) => bytes.body > 0 && path.endsWith('.md'));
  const groups = Map.groupBy(written, ({ bodyHash, frontmatterHash }) => bodyHash + frontmatterHash)
    .values()
    .filter((alike) => alike.length > 1)
    .flatMap((alike) =>
      Map.groupBy(
        alike.map(({ path }) => path),
        placeOf,
      ).values(),
    )
    .filter((paths) => paths.length > 1);
  return new Map(groups.flatMap((paths) => paths.map((path) => [path, paths])));
}

/** A warning becomes a notice in an installed skill, and in a copy in a platform's folder. An error stays, since the file does not work. */
export function withCopiesQuiet(issues: ReportedIssue[], nodes: () => Node[]): ReportedIssue[] {
  const warnings = issues.filter(isWarning);
  if (warnings.length === 0) return issues;
  const pathOf = ({ nodeIds: [path = ''] }: ReportedIssue) => path;
  const [isInstalled, copies] = [installedFinder(nodes()), copiesAmong(nodes())];
  const quiet = new Map(
    warnings
      .filter((issue) => isInstalled(pathOf(issue)))
      .map((issue) => [issue, `${SKILLS_LOCK} says that this skill is installed.`]),
  );
  const repeated = Map.groupBy(
    warnings.filter((issue) => copies.has(pathOf(issue)) && !quiet.has(issue)),
    (issue) => `${copies.get(pathOf(issue))?.[0]}\n${issue.data?.target ?? issue.message}`,
  );
  for (const alike of repeated.values()) {
    const places = alike.map(pathOf);
    const source = places.find((path) => !HIDDEN.test(path)) ?? places[0];
    for (const issue of alike)
      if (pathOf(issue) !== source && HIDDEN.test(pathOf(issue))) quiet.set(issue, `This is a copy of ${source}.`);
  }
  return issues.map((issue) => (quiet.has(issue) ? { ...issue, severity: 'info', detail: quiet.get(issue) } : issue));
}
