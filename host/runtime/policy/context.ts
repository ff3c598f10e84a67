// What an expression in the settings can ask about. docs/policies.md lists the same names.
import type { Policy } from '../../../spec/index.ts';
import type { PolicySubject } from '../environment.ts';

const under = (root: string, names: string[]) => names.map((name) => `${root}.${name}`);

const EVERYWHERE = [
  'action',
  ...under('plugin', ['id', 'version', 'source', 'installed_from', 'tags']),
  ...under('plugin.security', ['network', 'env', 'files', 'runner']),
];
const IN_A_CALL = [...EVERYWHERE, ...under('extension', ['id', 'kind'])];

export const VARIABLES: Record<Policy['action'], string[]> = {
  'plugin.install': [...EVERYWHERE, ...under('package', ['name', 'version', 'source', 'type', 'signature'])],
  'plugin.load': EVERYWHERE,
  'network.fetch': [...IN_A_CALL, ...under('request', ['url', 'origin', 'host', 'path', 'method'])],
  'env.read': [...IN_A_CALL, 'env.name'],
  'file.read': [...IN_A_CALL, 'file.path'],
  'runner.call': [...IN_A_CALL, ...under('runner', ['call', 'prompt_length'])],
};

/** Lists are empty and flags false where a manifest says nothing, since null would fail every comparison. */
export function policyContext(
  action: Policy['action'],
  { id, source, manifest, installedFrom }: PolicySubject,
  details: Record<string, unknown>,
): Record<string, unknown> {
  const { network = [], env = [], files = [], runner = false } = manifest?.security ?? {};
  const { version, tags = [] } = manifest ?? {};
  const security = { network, env, files, runner };
  return { ...details, action, plugin: { id, version, source, installed_from: installedFrom, tags, security } };
}
