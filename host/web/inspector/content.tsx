import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { NodeItem } from '../../server/node-item.ts';
import { Section } from '../parts/blocks.tsx';
import { Link } from '../parts/link.tsx';
import { Message, SeverityMark } from '../parts/marks.tsx';
import { worstOf } from '../state/graph.ts';
import { place } from '../state/place.ts';
import { renderMarkdown } from './markdown.tsx';
import { lineOf, linesOf } from './node-issues.tsx';

const MARKDOWN_FILE = /\.(md|mdc|mdx|markdown)$/i;

/** The body rendered, or with a line in the URL the whole file as it is written. Line 0 is no line in particular. */
export function Content({ item }: { item: NodeItem }) {
  const { line } = place.value;
  const isMarkdown = MARKDOWN_FILE.test(item.path);
  const showsSource = line !== '' || !isMarkdown;
  if (typeof item.body !== 'string') {
    return (
      <Section title="Content">
        <small>The file cannot be read. It may have been moved or deleted since the scan.</small>
      </Section>
    );
  }
  return (
    <Section title="Content">
      {isMarkdown && (
        <div class="switch">
          <Link to={{ line: '' }} isCurrent={!showsSource}>
            Rendered
          </Link>
          <Link to={{ line: line || '0' }} isCurrent={showsSource}>
            Source
          </Link>
        </div>
      )}
      {showsSource ? <Source item={item} wanted={Number(line)} /> : <Rendered body={item.body} path={item.path} />}
    </Section>
  );
}

function Rendered({ body, path }: { body: string; path: string }) {
  return <div class="markdown">{useMemo(() => renderMarkdown(body, path), [body, path])}</div>;
}

function Source({ item, wanted }: { item: NodeItem; wanted: number }) {
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    list.current?.children[wanted - 1]?.scrollIntoView({ block: 'center' });
  }, [wanted]);
  const rows = useMemo(() => {
    const issuesByLine = Map.groupBy(item.issues, (issue) => lineOf(issue, item.path));
    return linesOf(item).map((text, index) => {
      const issues = issuesByLine.get(index + 1);
      return (
        <li key={index} class={worstOf(issues)} aria-current={index + 1 === wanted || undefined}>
          <span>{text}</span>
          {issues?.map(({ severity, message }, position) => (
            <p key={position}>
              <SeverityMark severity={severity} /> <Message text={message} />
            </p>
          ))}
        </li>
      );
    });
  }, [item, wanted]);
  return (
    <ol class="source" ref={list}>
      {rows}
    </ol>
  );
}
