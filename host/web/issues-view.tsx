import type { Issue } from '../../spec/index.ts';
import { LongList, Notice } from './parts/blocks.tsx';
import { Chips, NoMatches, SearchBox, SeverityChips } from './parts/filters.tsx';
import { Link } from './parts/link.tsx';
import { Message, SeverityMark } from './parts/marks.tsx';
import { issues, nodesByPath, SEVERITIES, searchFor } from './state/graph.ts';
import { listIn, NO_FILTERS, type Place, place } from './state/place.ts';

export function IssuesView() {
  const all = issues.value;
  if (all.length === 0) return <Notice title="No issues" text="Every enabled rule passes on the last scan." />;
  const isFound = searchFor(place.value.q);
  const passes = (chosen: string, value: string) => !chosen || listIn(chosen).includes(value);
  const shown = all
    .filter(
      ({ severity, ruleId, message, nodeIds }) =>
        passes(place.value.severity, severity) &&
        passes(place.value.rule, ruleId) &&
        isFound(ruleId, message, ...nodeIds),
    )
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
  return (
    <>
      <aside class="side" aria-label="Filters">
        <div class="controls">
          <SearchBox label="Search issues" />
          <h3>Severity</h3>
          <SeverityChips values={all.map(({ severity }) => severity)} />
          <h3>Rule</h3>
          <Chips filter="rule" values={all.map(({ ruleId }) => ruleId).sort()} label={(ruleId) => ruleId} />
        </div>
      </aside>
      <section class="page issues" aria-label="Issues">
        {shown.length > 0 ? <LongList items={shown}>{(issue) => <IssueRow issue={issue} />}</LongList> : <NoMatches />}
      </section>
    </>
  );
}

function IssueRow({ issue }: { issue: Issue }) {
  const { severity, message, ruleId, nodeIds, data, fix } = issue;
  const to = destinationOf(issue);
  const content = (
    <>
      <SeverityMark severity={severity} />
      <span class="grow">
        <span>
          <Message text={message} />
        </span>
        <small class="path">
          {nodeIds[0]}
          {data?.line && `:${data.line}`}
          {nodeIds.length > 1 && ` and ${nodeIds.length - 1} more`}
        </small>
        {fix?.summary && (
          <small>
            <Message text={fix.summary} />
          </small>
        )}
      </span>
      <span class="pill">{ruleId}</span>
    </>
  );
  if (!to) return <div class="row">{content}</div>;
  return (
    <Link class="row" to={{ ...NO_FILTERS, ...to }}>
      {content}
    </Link>
  );
}

/** Some issues are about a plugin, and some about a file that is no node, such as one that was deleted. */
function destinationOf({ ruleId, nodeIds, data }: Issue): Partial<Place> | undefined {
  const node = nodeIds.find((path) => nodesByPath.value.has(path));
  if (node) return { view: 'graph', node, line: node === nodeIds[0] ? String(data?.line ?? '') : '', focus: '' };
  return ruleId === 'plugin-failed' ? { view: 'plugins', plugin: String(data?.plugin) } : undefined;
}
