// Community rules in the sandbox, against their own tools. The rule packages come from your npm registry.
import { execFileSync } from 'node:child_process';
import { appendFileSync, globSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { unpackCorpus } from './corpus.ts';
import { REPOSITORY, race, report, run, SM, USERS_NODE } from './measure.ts';

const ROUNDS = 5;
const installed = (path: string) => join(REPOSITORY, 'node_modules', path);

const TOOLS = {
  markdownlint: ['markdownlint-cli2', installed('markdownlint-cli2/markdownlint-cli2-bin.mjs'), '**/*.md'],
  'remark-preset-lint-recommended': [
    'remark-cli',
    installed('remark-cli/cli.js'),
    ...['.', '--quiet'],
    ...['remark-frontmatter', 'remark-preset-lint-recommended'].flatMap((name) => [
      '--use',
      installed(`${name}/index.js`),
    ]),
  ],
};

export async function community(): Promise<void> {
  for (const [name, [tool, ...toolArgs]] of Object.entries(TOOLS)) {
    const corpus = unpackCorpus(name);
    // Without the corpus's own configuration, every rule is on.
    rmSync(join(corpus, '.markdownlint.json'));
    const { version } = JSON.parse(readFileSync(installed(`${name}/package.json`), 'utf8'));
    execFileSync(USERS_NODE, [SM, 'plugins', 'install', `${name}@${version}`], { cwd: corpus, stdio: 'pipe' });
    await sleep(2_000);
    const afterAnEdit = (...flags: string[]) => {
      appendFileSync(join(corpus, 'README.md'), '\nOne more line.\n');
      return run([SM, 'scan', ...flags], corpus);
    };
    const { own, first, changed, again } = await race(ROUNDS, {
      // They need a newer Node than users of sm do, and are quicker on it.
      own: () => run(toolArgs, corpus, { node: process.execPath }),
      first: () => {
        for (const file of globSync('.skill-map/skill-map.db*', { cwd: corpus })) rmSync(join(corpus, file));
        return run([SM, 'scan', '--no-cache'], corpus);
      },
      changed: () => afterAnEdit('--changed'),
      again: () => afterAnEdit(),
    });
    const share = (seconds: number) => `${seconds.toFixed(2)} s, ${(seconds / own).toFixed(2)}x`;
    report(`${tool} alone`, `${own.toFixed(2)} s`);
    report('  first scan with its rules', share(first), 'no longer', first <= own);
    report('  scan --changed, after one edit', share(changed), '0.15x', changed <= own * 0.15);
    report('  plain scan, after one edit', share(again), '0.15x', again <= own * 0.15);
  }
}
