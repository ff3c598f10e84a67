import type { Issue } from '../../../spec/index.ts';
import type { NodeItem } from '../../server/node-item.ts';
import { LongList, Section } from '../parts/blocks.tsx';
import { Link } from '../parts/link.tsx';
import { Message, SeverityMark } from '../parts/marks.tsx';

export function linesOf({ head, body }: NodeItem): string[] {
  return `${head ?? ''}${body ?? ''}`.replace(/\r?\n$/, '').split(/\r?\n/);
}

/** An issue about several nodes has its place in the first. */
export function lineOf({ nodeIds, data }: Issue, path: string): number | undefined {
  return nodeIds[0] === path ? data?.line : undefined;
}

export function NodeIssues({ item }: { item: NodeItem }) {
  const lines = linesOf(item);
  return (
    <Section title="Issues" count={item.issues.length}>
      <LongList items={item.issues} step={10}>
        {(issue) => {
          const line = lineOf(issue, item.path);
          return (
            <div class={`finding ${issue.severity}`}>
              <SeverityMark severity={issue.severity} />
              <div class="grow">
                <p>
                  <Message text={issue.message} /> <Message text={issue.fix?.summary ?? ''} />
                </p>
                {line && lines[line - 1] && <pre class="clipped">{lines[line - 1]}</pre>}
                {issue.detail && <pre>{issue.detail}</pre>}
                <small>
                  {issue.ruleId}
                  {line && [
                    ' · ',
                    <Link key="line" to={{ line: String(line) }}>
                      line {line}
                    </Link>,
                  ]}
                </small>
              </div>
            </div>
          );
        }}
      </LongList>
    </Section>
  );
}
