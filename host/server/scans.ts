import type { Issue, ScanResult } from '../../spec/index.ts';
import { Project } from '../project/project.ts';
import { Scanner } from '../project/scanner.ts';
import { loadIssues, loadScan } from '../store/scans.ts';
import { badQuery } from './errors.ts';

/** Before the first scan it is empty, with `scannedAt: 0`. */
export async function latestScan({ storage, layout }: Project): Promise<ScanResult> {
  const db = await storage.existingDatabase();
  return (
    (db && loadScan(db)) ?? {
      schemaVersion: 1,
      scannedAt: 0,
      scope: layout.scope,
      roots: ['.'],
      providers: [],
      nodes: [],
      links: [],
      issues: [],
      stats: { filesWalked: 0, filesSkipped: 0, nodesCount: 0, linksCount: 0, issuesCount: 0, durationMs: 0 },
    }
  );
}

export async function latestIssues({ storage }: Project): Promise<Issue[]> {
  const db = await storage.existingDatabase();
  return db ? loadIssues(db) : [];
}

/** Scans as `sm scan --dry-run` does. Each scan has sandbox processes of its own, so they take turns. */
export function freshScanner({ options }: Project): () => Promise<ScanResult> {
  let turn: Promise<unknown> = Promise.resolve();
  const scan = async () => {
    const copy = new Project({ ...options, dryRun: true });
    try {
      return (await new Scanner(copy).scan({ fresh: true })).result;
    } finally {
      copy.close();
    }
  };
  return () => {
    if (options.builtIns === false || options.plugins === false)
      throw badQuery('A fresh scan needs every plugin, and this server has --no-built-ins or --no-plugins.');
    const result = turn.then(scan);
    turn = result.then(
      () => {},
      () => {},
    );
    return result;
  };
}
