import { createRequire } from 'node:module';
import { isDeepStrictEqual } from 'node:util';
import satisfies from 'semver/functions/satisfies.js';
import { causeOf, SmError } from '../errors.ts';
import { trialCaller } from '../plugins/compile/trial-call.ts';
import { type Diagnostic, problem } from '../runtime/plugin.ts';
import type { MissingLayers } from '../sandbox/kernel/layers.ts';
import type { SandboxPool } from '../sandbox/pool.ts';

export interface RuntimeHealth {
  node: string;
  isolatedVm: string;
  /** The kernel's layers that are off, each with the reason. */
  missingLayers: MissingLayers;
  diagnostics: Diagnostic[];
}

/** Earlier versions have a known escape, GHSA-864f-rcv7-6rh4. */
const SAFE_ISOLATED_VM = '>=7.0.1';

const PROBE = `__register({ default: { run: () => [typeof require, typeof process.binding, Object.keys(process.env).length] } });`;

/** Runs a small module in the real sandbox, and checks that it finds nothing of Node there. */
export async function checkRuntime(pool: SandboxPool): Promise<RuntimeHealth> {
  const health: RuntimeHealth = {
    node: process.versions.node,
    isolatedVm: 'missing',
    missingLayers: {},
    diagnostics: [],
  };
  try {
    health.isolatedVm = createRequire(import.meta.url)('isolated-vm/package.json').version;
    if (!satisfies(health.isolatedVm, SAFE_ISOLATED_VM))
      throw new Error(`isolated-vm ${health.isolatedVm} has a known escape`);
    const call = trialCaller((probe) => pool.call('built-in', probe), 'sm:probe');
    const outcome = await call({ module: 'probe', code: PROBE, op: 'run', item: {} });
    health.missingLayers = pool.missingLayers ?? {};
    if (!outcome.ok) throw new Error(outcome.message);
    if (!isDeepStrictEqual(outcome.value, ['undefined', 'undefined', 0]))
      throw new Error('a test module could reach Node');
  } catch (error) {
    const fix = (error instanceof SmError && error.fix) || 'Reinstall skill-map-host with its optional dependencies.';
    health.diagnostics.push(problem('sandbox-unhealthy', `the sandbox does not work: ${causeOf(error)}`, fix));
  }
  return health;
}
