import { isScanResult } from '../../../spec/generated/scan-result.js';
import type { Issue, Link, Node, ScanResult } from '../../../spec/index.ts';
import { describeSchemaErrors } from '../../../spec/validator.ts';
import { SmError } from '../../errors.ts';
import { readJsonFile } from '../../files/json-file.ts';
import { HISTORY_RULE_IDS } from '../../runtime/rule-ids.ts';
import type { GraphSlice } from './filter.ts';

interface Changes<T> {
  added: T[];
  removed: T[];
}

export interface Delta {
  nodes: Changes<Node> & { changed: { before: Node; after: Node; reason: 'body' | 'frontmatter' | 'both' | 'kind' }[] };
  links: Changes<Link>;
  issues: Changes<Issue>;
}

export function readDump(path: string): ScanResult {
  const fix = 'Make one with `sm scan --json > scan.json`.';
  const file = readJsonFile(path, path, 500 * 1024 * 1024);
  if (!file) throw new SmError('dump-missing', `${path}: no such file`, { fix });
  if (isScanResult(file.value)) return file.value;
  throw new SmError('dump-invalid', `${path} is not a scan result: ${describeSchemaErrors(isScanResult.errors)}`, {
    fix,
  });
}

/** A link or an issue that only moved to another line has not changed. */
export function compareScans(before: GraphSlice, after: GraphSlice): Delta {
  const oldNodes = new Map(before.nodes.map((node) => [node.path, node]));
  const changed = after.nodes.flatMap((node) => {
    const old = oldNodes.get(node.path);
    const reason = old && reasonForChange(old, node);
    return old && reason ? { before: old, after: node, reason } : [];
  });
  const fromFiles = ({ issues }: GraphSlice) => issues.filter(({ ruleId }) => !HISTORY_RULE_IDS.has(ruleId));
  return {
    nodes: { ...difference(before.nodes, after.nodes, ({ path }) => path), changed },
    links: difference(before.links, after.links, ({ source, target, kind }) => JSON.stringify([source, target, kind])),
    issues: difference(fromFiles(before), fromFiles(after), ({ ruleId, nodeIds, message }) =>
      JSON.stringify([ruleId, nodeIds, message]),
    ),
  };
}

export function isEmptyDelta({ nodes, links, issues }: Delta): boolean {
  return [nodes, links, issues].every((changes) => Object.values(changes).every((list) => list.length === 0));
}

function reasonForChange(before: Node, after: Node): Delta['nodes']['changed'][number]['reason'] | undefined {
  const body = before.bodyHash !== after.bodyHash;
  const frontmatter = before.frontmatterHash !== after.frontmatterHash;
  if (body) return frontmatter ? 'both' : 'body';
  if (frontmatter) return 'frontmatter';
  return before.kind === after.kind ? undefined : 'kind';
}

export function difference<T>(before: T[], after: T[], keyOf: (item: T) => string): Changes<T> {
  const missingFrom = (items: T[], others: T[]) => {
    const counts = Map.groupBy(others, keyOf);
    return items.filter((item) => counts.get(keyOf(item))?.pop() === undefined);
  };
  return { added: missingFrom(after, before), removed: missingFrom(before, after) };
}
