const { NO_RUNTIME, ownNodeFits, pinnedNode } = require('../../sdk/internal/pinned-node.cjs');

/** @type {NodeJS.Signals[]} */
const FORWARDED_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];
/** V8 otherwise starts four helper threads, which on a small machine crowd out the scan. */
const THREADS_BY_CORES = '--v8-pool-size=0';
/** Left alone, V8 sizes its young generation by the machine's memory, which takes more and is no faster. */
const SMALL_NURSERY = '--max-semi-space-size=16';

/**
 * Runs a script on the pinned Node with this process's arguments, stdio, signals and exit code.
 * @param {string} script
 */
function handOver(script) {
  const pinned = pinnedNode();
  if (!pinned || pinned === process.execPath) return runHere(script);

  const args = [THREADS_BY_CORES, SMALL_NURSERY, script, ...process.argv.slice(2)];
  const child = require('node:child_process').spawn(pinned, args, {
    stdio: 'inherit',
    env: { ...process.env, SKILL_MAP_LAUNCHER_PID: String(process.pid), SKILL_MAP_LAUNCHER_NODE: process.execPath },
  });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  const stopForwarding = () => {
    for (const signal of FORWARDED_SIGNALS) process.removeAllListeners(signal);
  };
  child.on('error', () => {
    stopForwarding();
    runHere(script);
  });
  child.on('exit', (code, signal) => {
    stopForwarding();
    if (signal) process.kill(process.pid, signal);
    process.exit(code ?? 2);
  });
}

/** @param {string} script */
function runHere(script) {
  if (ownNodeFits()) {
    require(script);
    return;
  }
  console.error(NO_RUNTIME);
  process.exit(2);
}

module.exports = { handOver };
