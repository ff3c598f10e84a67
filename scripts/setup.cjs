// Makes a fresh clone ready: installs what is missing and builds what is stale. It starts on the user's own Node.
const { spawnSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { NO_RUNTIME, ownNodeFits, pinnedNode } = require('../sdk/internal/pinned-node.cjs');
const { dependencies, devDependencies } = require('../package.json');
const { undoLinkToClone } = require('./global-git-install.cjs');

const root = dirname(__dirname);

/**
 * Its output goes to stderr, so that `npm start -- scan --json` and `npm pack` print only their own.
 * @param {string} command
 * @param {string[]} args
 */
function run(command, args) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 2);
}

undoLinkToClone(root);

const isInstalled = (/** @type {string} */ name) => existsSync(join(root, 'node_modules', name, 'package.json'));
if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // The flags undo what a surrounding `npm install --global` or `npm pack --dry-run` passes down.
  const here = ['--global=false', '--location=project', `--prefix=${root}`, '--dry-run=false'];
  run('npm', ['ci', ...here, '--include=dev', '--include=optional', '--ignore-scripts', '--loglevel=error']);
}

// Node remembers that a package was missing, so a new process looks for the runtime.
const lookUp = `process.stdout.write(require('./sdk/internal/pinned-node.cjs').pinnedNode() ?? '')`;
const node =
  pinnedNode() ||
  spawnSync('node', ['-e', lookUp], { cwd: root, encoding: 'utf8' }).stdout ||
  (ownNodeFits() && process.execPath);
if (!node) {
  console.error(NO_RUNTIME);
  process.exit(2);
}
run(node, ['scripts/build.ts', '--if-stale']);
