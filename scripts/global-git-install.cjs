// To prepare a git dependency, npm runs `npm install` in a temporary clone. Under `--global` that inner install is
// global too: it puts a link to the clone where the package should go, and the package is deleted with the clone.
// The link is undone here. `bundleDependencies` in package.json is the other half: it makes npm unpack this package
// before its dependencies instead of beside them, so that none of them is written through the link. Any one will do.
const { lstatSync, mkdirSync, realpathSync, unlinkSync } = require('node:fs');
const { join } = require('node:path');
const { name } = require('../package.json');

/** @param {string} clone */
function undoLinkToClone(clone) {
  const { _PACOTE_NO_PREPARE_: isGitPreparation, npm_config_global_prefix: prefix } = process.env;
  if (!isGitPreparation || !prefix) return;
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(installed) !== realpathSync(clone)) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

module.exports = { undoLinkToClone };
