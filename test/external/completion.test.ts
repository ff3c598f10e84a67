// Completion in the real zsh and fish, which .ci/run installs.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';

/** What is typed, and the line after Tab. Each has one way to go on. */
const CASES = [
  ['sm pl', 'sm plugins'],
  ['skill-map orphans dis', 'skill-map orphans dismiss'],
  ['sm -g plugins gr', 'sm -g plugins grant'],
  ['sm --db x.db plugins gr', 'sm --db x.db plugins grant'],
  ['sm scan --ch', 'sm scan --changed'],
  ['sm db reset --ha', 'sm db reset --hard'],
  ['sm show tea', 'sm show teapot.md'],
  ['sm scan tea', 'sm scan teapot.md'],
  // `list` and `doctor` are verbs of sm and of `sm plugins`, and `reset` of `sm db` and of `sm config`.
  ['sm plugins list --ki', 'sm plugins list --ki'],
  ['sm config reset --ha', 'sm config reset --ha'],
];

async function prepare(shell) {
  const project = createProject({ 'teapot.md': '' });
  project.writeHome({ script: (await project.sm('completion', shell)).stdout });
  const options = { cwd: project.root, env: { ...project.env, TERM: 'dumb' }, encoding: 'utf8', timeout: 60_000 };
  return (...words) =>
    execFileSync(shell, [...words, join(project.home, 'script'), ...CASES.map(([typed]) => typed)], options);
}

test('zsh completes verbs, flags and files', async () => {
  // Only an interactive zsh completes, so it runs on a pseudo-terminal, where Ctrl+B prints the line.
  const driver = `zmodload zsh/zpty
    zpty shell zsh -f -i
    zpty -w shell "source $1; show() { print -r -- \\"<<\\$BUFFER>>\\" >> ~/lines; BUFFER=; }; zle -N show; bindkey -e; bindkey '^B' show; print REA''DY"
    zpty -r shell output '*READY*'
    for typed in "\${@:2}"; do zpty -w -n shell "$typed"$'\\t\\x02'; done
    zpty -w shell "print DO''NE"
    zpty -r shell output '*DONE*'
    cat ~/lines`;
  const lines = (await prepare('zsh'))('-f', '-c', driver, 'zsh').match(/(?<=<<).*(?=>>)/g);
  expect(lines.map((line) => line.trim())).toEqual(CASES.map(([, completed]) => completed));
});

test('fish completes verbs, flags and files', async () => {
  // fish also offers looser matches, but only when no word starts with what was typed.
  const driver = `function sm; end; function skill-map; end; source $argv[1]
    for typed in $argv[2..]; echo (complete -C "$typed" | string split -f1 \\t); end`;
  const offers = (await prepare('fish'))('--no-config', '-c', driver).split('\n');
  const completed = CASES.map(([typed], index) =>
    typed.replace(
      /\S+$/,
      (word) =>
        offers[index]
          .split(' ')
          .filter((offer) => offer.startsWith(word))
          .join() || word,
    ),
  );
  expect(completed).toEqual(CASES.map(([, line]) => line));
});
