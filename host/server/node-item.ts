import type { Issue, Link, Node } from '../../spec/index.ts';
import { notFound } from '../errors.ts';
import type { Project } from '../project/project.ts';
import { type NodeDetail, nodeDetail } from '../project/query/node-detail.ts';
import { loadNode } from '../store/scans.ts';
import type { Summary } from '../store/summaries.ts';
import { type NodeText, readNodeText } from './node-text.ts';

/** The envelope allows no other key at its top, so all that is known of the node is in its item. */
export interface NodeItem extends Node, Partial<NodeText>, Pick<NodeDetail, 'pullsIn' | 'ifRemoved'> {
  links: { incoming: Link[]; outgoing: Link[] };
  issues: Issue[];
  summary: Summary | null;
}

export async function nodeItem(project: Project, path: string, withBody: boolean): Promise<NodeItem> {
  const db = await project.storage.existingDatabase();
  const node = db && loadNode(db, path);
  if (!db || !node) throw notFound(`There is no node ${path} in the last scan.`);
  const { linksIn, linksOut, issues, summary, pullsIn, ifRemoved } = nodeDetail(db, node, project.layout.root);
  const text = withBody ? await readNodeText(project, node) : {};
  return { ...node, links: { incoming: linksIn, outgoing: linksOut }, issues, summary, pullsIn, ifRemoved, ...text };
}
