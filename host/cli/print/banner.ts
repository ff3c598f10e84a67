import { isInside, relativePath } from '../../files/confine.ts';
import type { Layout } from '../../files/layout.ts';
import { buildInfo } from '../../package-info.ts';
import { styled, type Terminal } from './terminal.ts';

const LOGO = String.raw`
     _   _ _ _
 ___| |_(_) | |___ _ __  __ _ _ __
(_-<| / / | | |___| '  \/ _' | '_ \
/__/|_\_\_|_|_|   |_|_|_\__,_| .__/
                             |_|`
  .split('\n')
  .slice(1);

/** What `sm serve` says once it listens. Scripts read the two lines that a pipe gets, so they must not change. */
export function printBanner(out: Terminal, layout: Layout, url: string, opensBrowser: boolean): void {
  const { scope, cwd, home } = layout;
  const stop = 'Press Ctrl+C to stop.';
  if (!process.stderr.isTTY) {
    out.status(`sm serve: listening on ${url} (scope=${scope}, db=${layout.databasePath()})`);
    out.status(`sm serve: ${opensBrowser ? 'opening' : 'visit'} ${url}/ in your browser. ${stop}`);
    return;
  }
  for (const [row, line] of LOGO.entries()) out.status(styled(row < LOGO.length / 2 ? 'magenta' : 'green', line));
  out.status(styled('dim', `v${buildInfo().version}`.padStart(Math.max(...LOGO.map(({ length }) => length)))));
  out.status();
  const facts = {
    Server: styled('green', url),
    Scope: scope,
    Path: isInside(cwd, home) ? `~/${relativePath(home, cwd)}` : cwd,
    DB: layout.display(layout.databasePath()),
  };
  for (const [label, value] of Object.entries(facts)) out.status(styled('dim', label.padEnd(8)), value);
  out.status();
  out.status(styled('dim', stop));
}
