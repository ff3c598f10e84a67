// The spec's rename heuristic: the same body is a sure rename, and the same frontmatter a likely one.
import type { Issue, Node } from '../../spec/index.ts';
import { sha256 } from '../text/hash.ts';

export type Fingerprint = Pick<Node, 'path' | 'bodyHash' | 'frontmatterHash'>;

export interface Renames {
  moves: { from: string; to: string }[];
  issues: Issue[];
  /** The paths that went with no successor. */
  orphans: string[];
}

const EMPTY = sha256('');

export function detectRenames(deleted: Fingerprint[], added: Fingerprint[]): Renames {
  const gone = new Set(deleted);
  const fresh = new Set(added);
  const renames: Renames = { moves: [], issues: [], orphans: [] };
  if (deleted.length === 0) return renames;
  /** Pairs off files with the same key. Only the `last` word on a group may call it ambiguous. */
  const match = (keyOf: (file: Fingerprint) => string, confidence: 'high' | 'medium', { last }: { last: boolean }) => {
    const goneByKey = Map.groupBy(gone, keyOf);
    for (const [key, successors] of Map.groupBy(fresh, keyOf)) {
      const candidates = key === EMPTY ? [] : (goneByKey.get(key) ?? []);
      const [from] = candidates;
      const [to] = successors;
      if (!from || !to || (!last && (candidates.length > 1 || successors.length > 1))) continue;
      fresh.delete(to);
      if (candidates.length > 1) {
        renames.issues.push(ambiguousRename(candidates.map(({ path }) => path).sort(), to.path));
        continue;
      }
      gone.delete(from);
      renames.moves.push({ from: from.path, to: to.path });
      if (confidence === 'medium') renames.issues.push(likelyRename(from.path, to.path));
    }
  };
  // When a folder of look-alike files moves, their names and frontmatter still tell them apart.
  match(
    ({ path, bodyHash, frontmatterHash }) => bodyHash + frontmatterHash + path.slice(path.lastIndexOf('/') + 1),
    'high',
    { last: false },
  );
  match(
    ({ bodyHash, frontmatterHash }) => (bodyHash === frontmatterHash ? EMPTY : bodyHash + frontmatterHash),
    'high',
    { last: false },
  );
  match(({ bodyHash }) => bodyHash, 'high', { last: true });
  match(({ frontmatterHash }) => frontmatterHash, 'medium', { last: true });
  renames.orphans = [...gone].map(({ path }) => path);
  return renames;
}

function likelyRename(from: string, to: string): Issue {
  return {
    ruleId: 'auto-rename-medium',
    severity: 'warn',
    nodeIds: [to, from],
    message: `taken to be ${from} renamed, since it has the same frontmatter`,
    fix: { summary: `If it is not, run \`sm orphans undo-rename ${to}\`.` },
    data: { from, to, confidence: 'medium' },
  };
}

function ambiguousRename(candidates: string[], to: string): Issue {
  return {
    ruleId: 'auto-rename-ambiguous',
    severity: 'warn',
    nodeIds: [to],
    message: `could be any of ${candidates.slice(0, 5).join(', ')} renamed`,
    fix: { summary: `Choose with \`sm orphans reconcile <old> --to ${to}\`.` },
    data: { to, candidates },
  };
}

export function orphanIssue(path: string): Issue {
  return {
    ruleId: 'orphan',
    severity: 'info',
    nodeIds: [path],
    message: 'this file is gone, and no new one resembles it',
    fix: {
      summary: `If it was renamed, run \`sm orphans reconcile ${path} --to <new>\`; if it was deleted, \`sm orphans dismiss ${path}\`.`,
    },
    data: { path },
  };
}
