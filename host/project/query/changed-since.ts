import { statSync } from 'node:fs';
import { join } from 'node:path';
import { splitFrontmatter } from '../../../sdk/internal/parse/frontmatter.ts';
import { attempt } from '../../../sdk/internal/values.ts';
import type { Node, ScanResult } from '../../../spec/index.ts';
import { ProjectFiles } from '../../files/project-files.ts';
import { sha256 } from '../../text/hash.ts';
import type { Project } from '../project.ts';

/** The files that would make a new scan differ from the stored one. */
export function changedSince({ scannedAt, roots, nodes, links, issues }: ScanResult, project: Project): string[] {
  const { root, scope } = project.layout;
  const files = new ProjectFiles(root, project.config.settings, () => {});
  const exists = (path: string) => files.realPath(path) !== undefined;
  const isNewer = (path: string) => (attempt(() => statSync(join(root, path)).ctimeMs) ?? 0) > scannedAt;
  const isSame = ({ path, bodyHash, frontmatterHash }: Node) => {
    const text = attempt(() => files.read(path)) ?? '';
    const { raw, body } = splitFrontmatter(text);
    return sha256(text) === bodyHash || (sha256(body) === bodyHash && sha256(raw) === frontmatterHash);
  };
  // The roots and paths come from a database that may have been cloned, so nothing outside the project is looked at.
  const inside = roots.map((path) => (path === '.' ? '' : path)).filter(exists);
  const known = new Set(nodes.map(({ path }) => path));
  const listed = files.walk(scope === 'global' ? inside.filter(Boolean) : inside, ['.md']).files;
  const missed = issues.flatMap(({ data, linkIndices = [] }) =>
    data?.missing === 'file' ? (links[linkIndices[0] ?? -1]?.target ?? []) : [],
  );
  const isGone = (path: string) => files.contains(path) && !attempt(() => statSync(join(root, path)));
  return [
    ...new Set([
      ...nodes.filter((node) => isGone(node.path) || (isNewer(node.path) && !isSame(node))).map(({ path }) => path),
      ...listed.map(({ path }) => path).filter((path) => !known.has(path) && isNewer(path)),
      ...missed.filter((path) => exists(path) && isNewer(path)),
    ]),
  ];
}
