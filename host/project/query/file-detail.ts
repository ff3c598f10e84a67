import type { Link } from '../../../spec/index.ts';
import type { Database } from '../../store/database.ts';
import { StoredGraph } from '../../store/stored-graph.ts';
import { type IfRemoved, ifRemoved } from './if-removed.ts';
import { skillIn } from './loading.ts';
import { typeOnDisk } from './on-disk.ts';

export interface FileDetail {
  file: { path: string; kind: 'file' | 'folder' };
  linksIn: Link[];
  ifRemoved: IfRemoved;
}

/** For what is no node but the target of a working link, such as a script. A skill's folder stands for a node. */
export function fileDetail(db: Database, path: string, root: string): FileDetail | undefined {
  return db.snapshot(() => {
    const graph = new StoredGraph(db);
    const kind = graph.kindOf(path) || skillIn(graph, path) ? undefined : typeOnDisk(root)(path);
    const linksIn = kind ? graph.linksTo([path]) : [];
    return kind && linksIn.length > 0
      ? { file: { path, kind }, linksIn, ifRemoved: ifRemoved(graph, path) }
      : undefined;
  });
}
