import { plural } from '../../../sdk/internal/plural.ts';
import type { IfRemoved } from '../../project/query/if-removed.ts';
import type { Pulled, PullsIn } from '../../project/query/pulls-in.ts';
import { LongList, Section } from '../parts/blocks.tsx';
import { Link } from '../parts/link.tsx';
import { KindDot, number } from '../parts/marks.tsx';
import { nameOf, nodesByPath } from '../state/graph.ts';

interface Row {
  path: string;
  note: string;
  line?: number | undefined;
}

const weighed = ({ path, kind, tokens }: Pulled): Row => ({
  path,
  note: tokens === null ? kind : plural(tokens, 'token'),
});

export function PulledIn({ pullsIn: { files, invokes, tokens, truncated } }: { pullsIn: PullsIn }) {
  const total = tokens
    ? `${plural(tokens.alone, 'token')} alone, ${truncated ? 'at least ' : ''}${number(tokens.withFiles)} with these`
    : 'Tokens were not counted in the last scan';
  return (
    <>
      <Rows title="Pulls in" rows={files.map(weighed)} remark={total} />
      <Rows title="Calls or points to" rows={invokes.map(weighed)} remark="Loaded apart, so not counted" />
    </>
  );
}

export function Dependants({ ifRemoved: { direct, indirect, truncated } }: { ifRemoved: IfRemoved }) {
  const rows = [
    ...direct.map(({ path, lines }) => ({
      path,
      note: lines.length > 0 ? `line ${lines.slice(0, 3).join(', ')}${lines.length > 3 ? '…' : ''}` : '',
      line: lines[0],
    })),
    ...indirect.map(({ path, via }) => {
      const node = nodesByPath.value.get(via);
      return { path, note: `via ${node ? nameOf(node) : via}` };
    }),
  ];
  return <Rows title="Breaks if removed" rows={rows} remark={truncated ? 'There may be more' : ''} />;
}

function Rows({ title, rows, remark }: { title: string; rows: Row[]; remark: string }) {
  return (
    <Section title={title} count={rows.length}>
      {remark && <small>{remark}</small>}
      <LongList items={rows} step={8}>
        {(row) => <FileRow {...row} />}
      </LongList>
    </Section>
  );
}

function FileRow({ path, note, line }: Row) {
  const node = nodesByPath.value.get(path);
  return (
    <Link class="neighbour" to={{ node: path, line: String(line ?? '') }}>
      {node ? <KindDot kind={node.kind} /> : <span class="dot hollow" />}
      <span class="grow clipped" title={path}>
        {node ? nameOf(node) : path.split('/').slice(-2).join('/')}
      </span>
      <small>{note}</small>
    </Link>
  );
}
