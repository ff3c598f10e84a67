import type { FileDetail } from '../../project/query/file-detail.ts';
import type { IfRemoved } from '../../project/query/if-removed.ts';
import type { Pulled, PullsIn } from '../../project/query/pulls-in.ts';
import { styled, type Terminal, type Text } from './terminal.ts';

const MAX_ROWS = 50;

export function printPullsIn(out: Terminal, path: string, { files, invokes, truncated }: PullsIn): void {
  const row = ({ kind, path: target, tokens, via }: Pulled) => [
    kind,
    target,
    tokens === null ? '' : `${tokens} ${tokens === 1 ? 'token' : 'tokens'}`,
    styled('dim', via === path ? '' : `via ${via}`),
  ];
  printList(out, 'Pulls in', files.map(row), truncated);
  printList(out, 'Calls or points to, loaded apart', invokes.map(row), false);
}

export function printIfRemoved(out: Terminal, { direct, indirect, truncated }: IfRemoved): void {
  const rows = [
    ...direct.map(({ kind, path, lines }) => [
      kind,
      path,
      styled('dim', lines.length > 0 ? `line ${lines.slice(0, 5).join(', ')}${lines.length > 5 ? '…' : ''}` : ''),
    ]),
    ...indirect.map(({ kind, path, via }) => [kind, path, styled('dim', `via ${via}`)]),
  ];
  printList(out, 'Breaks if removed', rows, truncated);
}

export function printFile(out: Terminal, { file, ifRemoved }: FileDetail): void {
  out.line(styled('bold', file.path), `  ${file.kind}`, styled('dim', ', not a node'));
  printIfRemoved(out, ifRemoved);
}

function printList(out: Terminal, title: string, rows: Text[][], truncated: boolean): void {
  if (rows.length === 0) return;
  out.line();
  out.line(styled('bold', `${title} (${truncated ? 'at least ' : ''}${rows.length})`));
  out.table(rows.slice(0, MAX_ROWS), { indent: '  ' });
  if (rows.length > MAX_ROWS) out.line(styled('dim', `  and ${rows.length - MAX_ROWS} more, which --json lists`));
}
