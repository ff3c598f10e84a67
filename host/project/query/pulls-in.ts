// What an agent may load along with a node, and what that weighs.
import type { Link, Node } from '../../../spec/index.ts';
import type { StoredGraph } from '../../store/stored-graph.ts';
import { isCall, isForPeople, isImport, isRunnable, shipWith, skillIn, whereaboutsOf } from './loading.ts';
import type { TypeOnDisk } from './on-disk.ts';

const MAX_FILES = 5_000;

export interface Pulled {
  path: string;
  /** A node's kind, or else `file` or `folder`. */
  kind: string;
  /** Null for what is no node, and after `--no-tokens`. */
  tokens: number | null;
  /** The file that names it. */
  via: string;
}

export interface PullsIn {
  files: Pulled[];
  /** Skills, agents and commands that it calls or points to. They are not in `tokens`. */
  invokes: (Pulled & { link: Link['kind'] })[];
  tokens: { alone: number; withFiles: number } | null;
  truncated: boolean;
}

export function pullsIn(graph: StoredGraph, node: Node, typeOnDisk: TypeOnDisk): PullsIn {
  const files = new Map<string, Pulled>();
  const invokes = new Map<string, PullsIn['invokes'][number]>();
  const leadsOn = (link: Link, kind: string) => {
    if (kind === 'manifest') return node.kind === 'manifest';
    if (isImport(link)) return true;
    return !isForPeople(link.target) && shipWith(graph, node.path, whereaboutsOf(graph, link.target));
  };
  let truncated = false;
  // A set is walked in order of insertion and holds nothing twice, so cycles end.
  const opened = new Set([node.path]);
  for (const via of opened) {
    for (const link of graph.linksFrom(via)) {
      if (link.kind === 'supersedes') continue;
      const path = graph.kindOf(link.target) ? link.target : (skillIn(graph, link.target) ?? link.target);
      if (path === node.path || path === '.') continue;
      const nodeKind = graph.kindOf(path);
      if (nodeKind && (isRunnable(nodeKind) || isCall(link))) {
        const known = invokes.get(path);
        if (!known || (known.link === 'references' && isCall(link)))
          invokes.set(path, { path, kind: nodeKind, tokens: graph.tokensOf(path), via, link: link.kind });
        continue;
      }
      if (isCall(link)) continue;
      if (!files.has(path)) {
        const kind = nodeKind ?? typeOnDisk(path);
        if (!kind) continue;
        truncated = files.size === MAX_FILES;
        if (truncated) break;
        files.set(path, { path, kind, tokens: graph.tokensOf(path), via });
      }
      if (nodeKind && leadsOn(link, nodeKind)) opened.add(path);
    }
    if (truncated) break;
  }
  const alone = node.tokens?.total;
  const added = files.values().reduce((sum, { tokens }) => sum + (tokens ?? 0), 0);
  return {
    files: [...files.values()],
    invokes: [...invokes.values()],
    tokens: alone === undefined ? null : { alone, withFiles: alone + added },
    truncated,
  };
}
