import { valueAt } from '../../../sdk/internal/values.ts';
import { checkSecrets, withoutSecret } from '../checks/secrets.ts';
import type { Fields, Manifest } from '../manifest.ts';
import type { Conversion } from './conversion.ts';

/** Other formats keep keys beside their models. A manifest must not, so each is cut out. */
export function withoutSecrets(manifest: Manifest, conversion: Conversion): Manifest {
  const copy: Manifest = JSON.parse(JSON.stringify(manifest));
  for (const { keys } of checkSecrets(copy)) {
    const [holder, key] = [valueAt(copy, keys.slice(0, -1)) as Fields, String(keys.at(-1))];
    holder[key] = withoutSecret(key, String(holder[key]));
    conversion.drop(`what seems to be a secret in ${keys.join('.')}`);
  }
  return copy;
}
