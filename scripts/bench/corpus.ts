import { execFileSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstScan, folderWith, median, REPOSITORY, race, report, run, SM, start } from './measure.ts';

const ARCHIVE = join(process.env.SM_SHARED ?? join(REPOSITORY, '..', 'shared'), 'corpus/marketplace.tar.gz');
const REMARK = [
  join(REPOSITORY, 'node_modules/remark-cli/cli.js'),
  '.',
  '--quiet',
  '--use',
  `${join(REPOSITORY, 'node_modules/remark-validate-links/index.js')}=repository:false`,
];
const ROUNDS = 7;

export function unpackCorpus(name: string): string {
  const folder = folderWith(name);
  execFileSync('tar', ['xzf', ARCHIVE, '--strip-components=1', '--no-same-owner', '-C', folder]);
  return folder;
}

const times = (seconds: number, base: number) => `${seconds.toFixed(2)} s, ${(seconds / base).toFixed(2)}x`;

function thirdPartyPlugins(count: number): string {
  const files = Array.from({ length: count }, (_, index): [string, string][] => [
    [
      `p${index}/plugin.json`,
      JSON.stringify({ id: `p${index}`, version: '1.0.0', specCompat: '^1.0.0', extensions: ['links.js', 'rule.js'] }),
    ],
    [
      `p${index}/links.js`,
      `export default { id: 'links', kind: 'extractor', version: '1.0.0', emitsLinkKinds: ['references'], defaultConfidence: 'high', scope: 'body',
        extract(ctx) { for (const [, target] of ctx.body.matchAll(/\\[\\[ref${index}:(\\w+)]]/g)) ctx.emitLink({ source: ctx.node.path, target, kind: 'references' }); } };`,
    ],
    [
      `p${index}/rule.js`,
      `export default { id: 'rule', kind: 'rule', version: '1.0.0',
        evaluate: ({ nodes }) => nodes.filter((node) => node.bytes.total > ${50_000 + index}).map((node) => ({ nodeIds: [node.path], message: 'large' })) };`,
    ],
  ]);
  return folderWith('plugins', files.flat());
}

export async function scans(): Promise<void> {
  const corpus = unpackCorpus('corpus');
  const plugins = thirdPartyPlugins(20);
  // Files this fresh are read again by `--changed`, which is not the usual case.
  await sleep(2_000);
  const { floor, withPlugins, first, unchanged, oneChanged, list, remark } = await race(ROUNDS, {
    floor: () => run([join(import.meta.dirname, 'floor.cjs')], corpus),
    withPlugins: () => firstScan(corpus, undefined, '--plugin-dir', plugins),
    first: () => firstScan(corpus),
    unchanged: () => run([SM, 'scan', '--changed'], corpus),
    oneChanged: () => {
      appendFileSync(join(corpus, 'README.md'), '\nOne more line.\n');
      return run([SM, 'scan', '--changed'], corpus);
    },
    list: () => run([SM, 'plugins', 'list'], corpus),
    remark: () => run(REMARK, corpus),
  });
  report('floor: walk, read, hash', `${floor.toFixed(2)} s`);
  report('remark-validate-links', times(remark, floor));
  report('first scan', times(first, floor), '5.5x the floor', first <= floor * 5.5);
  report('  against remark-validate-links', `${(remark / first).toFixed(2)}x faster`, '4x faster', remark >= first * 4);
  report('scan --changed, nothing changed', times(unchanged, floor), '2.5x the floor', unchanged <= floor * 2.5);
  report('scan --changed, one file changed', times(oneChanged, floor), '2.5x the floor', oneChanged <= floor * 2.5);
  report('plugins list', times(list, floor), '1.2x the floor', list <= floor * 1.2);
  report(
    'first scan with 20 third-party plugins',
    times(withPlugins, first),
    '1.5x without them',
    withPlugins <= first * 1.5,
  );
}

export async function watching(): Promise<void> {
  const corpus = unpackCorpus('watched');
  await run([SM, 'config', 'set', 'scan.watch.debounceMs', '0'], corpus);
  await sleep(2_000);
  const child = start([SM, 'watch'], corpus);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const until = async (text: string) => {
    for (let line = await lines.next(); !line.value?.includes(text); line = await lines.next())
      if (line.done) throw new Error('sm watch ended');
  };
  await until(' nodes (');
  const delays: number[] = [];
  for (let save = 0; save < 21; save++) {
    await sleep(300);
    const savedAt = performance.now();
    appendFileSync(join(corpus, 'README.md'), `\n[x](missing-${save}.md)\n`);
    await until(`missing-${save}.md does not exist`);
    delays.push(performance.now() - savedAt);
  }
  child.kill();
  report(
    'watch: from a save to its issue',
    `${median(delays).toFixed(0)} ms (slowest ${Math.max(...delays).toFixed(0)} ms)`,
    'under 100 ms',
    median(delays) < 100,
  );
}
