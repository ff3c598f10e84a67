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
  // Files this fresh are read again by each scan, which is not the usual case.
  await sleep(2_000);
  const again = (verb: string) => () => run([SM, verb], corpus);
  const afterEdit = (verb: string) => () => {
    appendFileSync(join(corpus, 'README.md'), '\nOne more line.\n');
    return run([SM, verb], corpus);
  };
  const { floor, ...seconds } = await race(ROUNDS, {
    floor: () => run([join(import.meta.dirname, 'floor.cjs')], corpus),
    withPlugins: () => firstScan(corpus, undefined, '--plugin-dir', plugins),
    first: () => firstScan(corpus),
    scan: again('scan'),
    lint: again('lint'),
    scanOne: afterEdit('scan'),
    lintOne: afterEdit('lint'),
    list: () => run([SM, 'plugins', 'list'], corpus),
    version: () => run([SM, '--version'], corpus),
  });
  const against = (work: string, time: number, target: number, base = floor, baseName = 'the floor') =>
    report(work, times(time, base), `${target}x ${baseName}`, time <= base * target);
  report('floor: walk, read, hash', `${floor.toFixed(2)} s`);
  against('first scan', seconds.first, 5.5);
  against('scan, nothing changed', seconds.scan, 1.6);
  against('lint, nothing changed', seconds.lint, 1.6);
  against('scan, one file changed', seconds.scanOne, 2.5);
  against('lint, one file changed', seconds.lintOne, 2.5);
  against('plugins list', seconds.list, 1.1);
  report('--version', times(seconds.version, floor));
  against('first scan with 20 third-party plugins', seconds.withPlugins, 1.3, seconds.first, 'without them');
}

export async function rival(): Promise<void> {
  const corpus = unpackCorpus('rival');
  const { first, remark } = await race(3, { first: () => firstScan(corpus), remark: () => run(REMARK, corpus) });
  report('remark-validate-links', `${remark.toFixed(2)} s`);
  report('  a first scan against it', `${(remark / first).toFixed(2)}x faster`, '4x faster', remark >= first * 4);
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
