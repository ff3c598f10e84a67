// Reading the stored scan.
import { resolve } from 'node:path';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import type { Node, ScanResult } from '../../../spec/index.ts';
import { notFound, SmError } from '../../errors.ts';
import { relativePath } from '../../files/confine.ts';
import type { Database } from '../../store/database.ts';
import { hasScan, loadNode, loadNodes, loadScan } from '../../store/scans.ts';
import { parentOf } from '../../text/paths.ts';
import type { Project } from '../project.ts';

export async function scannedDatabase({ storage, layout }: Project): Promise<Database> {
  const db = await storage.existingDatabase();
  if (db && hasScan(db)) return db;
  const fix = layout.enclosingProjectHint() ?? `Run \`sm scan${layout.scope === 'global' ? ' -g' : ''}\` first.`;
  throw new SmError('db-missing', `There is no scan in ${layout.display(layout.databasePath())}.`, { fix });
}

export async function storedScan(project: Project): Promise<ScanResult> {
  return loadScan(await scannedDatabase(project)) as ScanResult;
}

/** Takes `./a.md` and absolute paths as well. */
export function toNodePath({ layout }: Project, typed: string): string {
  return relativePath(layout.root, resolve(layout.root, typed));
}

export async function storedNode(project: Project, typed: string): Promise<Node> {
  const db = await scannedDatabase(project);
  const wanted = toNodePath(project, typed);
  const node = loadNode(db, wanted);
  if (node) return node;
  const nodes = loadNodes(db);
  const meant = nodes.find(({ path, title }) => title === typed || parentOf(path) === wanted);
  const hint = meant
    ? `Did you mean \`${meant.path}\`?`
    : didYouMean(
        typed,
        nodes.map(({ path }) => path),
      );
  throw notFound(
    `There is no node ${typed} in the last scan.`,
    hint ?? '`sm list` shows the nodes, and `sm scan` finds new files.',
  );
}
