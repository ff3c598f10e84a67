import { isRecord } from '../../../sdk/internal/values.ts';
import type { Setup } from '../../../sdk/testkit/protocol.ts';
import type { Security } from '../../../spec/index.ts';
import { permissionLines } from '../../runtime/capabilities/permissions.ts';

/** A test can hold back what a plugin declares, but never give it more than a user could. */
export function chosenGrants(declared: Security = {}, grants: Setup['grants'] = 'all'): Security {
  if (grants === 'all') return declared;
  if (grants === 'none') return {};
  const isWellFormed = ([key, value]: [string, unknown]) =>
    key === 'runner' || key === 'limits' || (['network', 'env', 'files'].includes(key) && Array.isArray(value));
  if (!isRecord(grants) || !Object.entries(grants).every(isWellFormed))
    throw new Error("`grants` is 'all', 'none', or a part of `security` in plugin.json.");
  const undeclared = permissionLines(grants).filter((line) => !permissionLines(declared).includes(line));
  if (undeclared.length > 0)
    throw new Error(`\`grants\` has what plugin.json does not ask for: ${undeclared.join(', ')}`);
  return grants;
}
