import type { Node } from '../../../spec/index.ts';
import { Inspector } from '../inspector/inspector.tsx';
import { LongList, Notice } from '../parts/blocks.tsx';
import { Chips, NoMatches, SearchBox, SeverityChips } from '../parts/filters.tsx';
import { Link } from '../parts/link.tsx';
import { KindDot, number, SeverityMark } from '../parts/marks.tsx';
import { issuesByPath, looksOf, matchingNodes, nameOf, shownGraph, worstOf } from '../state/graph.ts';
import { place } from '../state/place.ts';
import { GraphMap } from './map.tsx';

export function GraphView() {
  const { nodes } = shownGraph.value;
  const matching = matchingNodes.value;
  const selected = place.value.node;
  if (nodes.length === 0) {
    const text =
      'Add a Markdown file, such as `.claude/skills/hello/SKILL.md`. If there are some, check `.gitignore`, `.skillmapignore` and the `roots` setting.';
    return <Notice title="Nothing to map yet" text={text} />;
  }
  const severities = nodes.flatMap(({ path }) => [
    ...new Set(issuesByPath.value.get(path)?.map(({ severity }) => severity)),
  ]);
  const kindLabel = (kind: string) => [<KindDot key="dot" kind={kind} />, looksOf(kind).label];
  return (
    <>
      <aside class="side" aria-label="Nodes">
        <div class="controls">
          <SearchBox label="Search nodes" />
          <Chips filter="kind" values={nodes.map(({ kind }) => kind).sort()} label={kindLabel} />
          <SeverityChips values={severities} />
          <small aria-live="polite">
            {matching.length < nodes.length && `${number(matching.length)} of `}
            {number(nodes.length)} {nodes.length === 1 ? 'node' : 'nodes'}
          </small>
        </div>
        <div class="results">
          {matching.length > 0 ? (
            <LongList items={matching}>{(node) => <NodeRow node={node} />}</LongList>
          ) : (
            <NoMatches />
          )}
        </div>
      </aside>
      <GraphMap />
      {selected && <Inspector key={selected} path={selected} />}
    </>
  );
}

function NodeRow({ node }: { node: Node }) {
  const severity = worstOf(issuesByPath.value.get(node.path));
  const isCurrent = place.value.node === node.path;
  // The arrows walk the list, so that Tab can go on to the map and the inspector.
  const isTabStop = isCurrent || node === matchingNodes.value[0];
  return (
    <Link class="row" to={{ node: node.path, line: '' }} isCurrent={isCurrent} tabIndex={isTabStop ? 0 : -1}>
      <KindDot kind={node.kind} />
      <span class="grow">
        <span class="clipped">{nameOf(node)}</span>
        <small class="clipped">{node.path}</small>
      </span>
      {severity && <SeverityMark severity={severity} />}
    </Link>
  );
}
