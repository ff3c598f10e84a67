import type { Link as GraphLink } from '../../../spec/index.ts';
import { LongList, Section } from '../parts/blocks.tsx';
import { Link } from '../parts/link.tsx';
import { KindDot } from '../parts/marks.tsx';
import { nameOf, nodesByPath } from '../state/graph.ts';

type End = 'source' | 'target';

/** Links of one kind to one place are one row. */
export function Links({ title, links, end }: { title: string; links: GraphLink[]; end: End }) {
  const rows = [...Map.groupBy(links, (link) => `${link.kind} ${link[end]}`).values()];
  return (
    <Section title={title} count={links.length}>
      <LongList items={rows} step={8}>
        {(same) => <LinkRow same={same} end={end} />}
      </LongList>
    </Section>
  );
}

function LinkRow({ same, end }: { same: GraphLink[]; end: End }) {
  const [link] = same as [GraphLink];
  const other = nodesByPath.value.get(link[end]);
  const lines = [...new Set(same.flatMap(({ location }) => location?.line ?? []))];
  const where = lines.length > 0 ? `, line ${lines.slice(0, 3).join(', ')}${lines.length > 3 ? '…' : ''}` : '';
  const how = <small>{link.kind + where}</small>;
  if (!other) {
    return (
      <div class="neighbour" title="A file of another type, or one that does not exist">
        <span class="dot hollow" />
        <span class="grow clipped">{link[end]}</span>
        <small>not a node{where}</small>
      </div>
    );
  }
  return (
    <Link class="neighbour" to={{ node: other.path, line: '' }}>
      <KindDot kind={other.kind} />
      <span class="grow clipped" title={other.path}>
        {nameOf(other)}
      </span>
      {how}
    </Link>
  );
}
