import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import { explainSchemaError, jsonLineFinder, parseJson } from '../../sdk/internal/json-document.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { isPluginManifest } from '../../spec/generated/plugin.js';
import type { PluginManifest } from '../../spec/index.ts';
import manifestSchema from '../../spec/schemas/plugin.schema.json' with { type: 'json' };
import { keyPathOf } from '../../spec/validator.ts';
import { COMPATIBLE_SPEC_VERSIONS, SPEC_VERSION } from '../../spec/version.ts';
import { causeOf, errorCode } from '../errors.ts';
import { readTextFile } from '../files/confine.ts';
import { checkSecurity } from '../runtime/capabilities/permissions.ts';
import { type Diagnostic, problem } from '../runtime/plugin.ts';
import { MANIFEST_FILE } from './discover.ts';
import { realPluginFile } from './plugin-files.ts';

export interface ManifestReading {
  /** Null unless it has the right shape. */
  manifest: PluginManifest | null;
  /** Whatever JSON the file held. */
  raw?: unknown;
  diagnostics: Diagnostic[];
}

const MAX_MANIFEST_BYTES = 256 * 1024;
const MAX_DIAGNOSTICS = 50;

/** Without `folderName`, the id is not compared with the folder. */
export function readManifest(dir: string, folderName?: string): ManifestReading {
  try {
    return checkManifest(readTextFile(realPluginFile(dir, MANIFEST_FILE), MAX_MANIFEST_BYTES), folderName);
  } catch (error) {
    const diagnostic =
      errorCode(error) === 'ENOENT'
        ? problem(
            'manifest-missing',
            `the folder has no ${MANIFEST_FILE}`,
            `Add a ${MANIFEST_FILE}, or remove the folder.`,
          )
        : problem(
            'manifest-unreadable',
            `cannot be read: ${causeOf(error)}`,
            'Make it a readable file in the folder.',
            MANIFEST_FILE,
          );
    return { manifest: null, diagnostics: [diagnostic] };
  }
}

export function checkManifest(text: string, folderName?: string): ManifestReading {
  const parsed = parseJson(text);
  if ('problem' in parsed) {
    const { message, fix, line } = parsed.problem;
    return { manifest: null, diagnostics: [problem('manifest-syntax', message, fix, MANIFEST_FILE, line)] };
  }
  const raw = parsed.value;
  const lineOf = jsonLineFinder(text);
  const diagnostics: Diagnostic[] = [];
  const add = (code: string, message: string, fix: string, keys: (string | number)[]) =>
    diagnostics.length < MAX_DIAGNOSTICS && diagnostics.push(problem(code, message, fix, MANIFEST_FILE, lineOf(keys)));

  const manifest = isPluginManifest(raw) ? raw : null;
  const schemaErrors = manifest ? [] : (isPluginManifest.errors ?? []);
  const fields = isRecord(raw) ? raw : {};
  if (isRecord(raw) && !('extensions' in raw) && ('catalogCompat' in raw || !('id' in raw)) && 'specCompat' in raw) {
    const message = 'this plugin uses the later folder layout, which has no `extensions` list';
    add(
      'later-layout',
      message,
      'Add `id` and an `extensions` list, and give each extension its `id`, `kind` and `version`.',
      [],
    );
  }
  for (const error of schemaErrors) {
    const { message, fix } = explainSchemaError(error, manifestSchema);
    const needsList = error.params.missingProperty === 'extensions';
    const listFix =
      'List the extension files in `extensions`; the later folder layout, which finds them by folder, is not supported.';
    add('manifest-invalid', message, needsList ? listFix : fix, keyPathOf(error));
  }
  if (folderName !== undefined && typeof fields.id === 'string' && fields.id !== folderName) {
    const message = `the id is \`${fields.id}\` but the folder is named \`${folderName}\``;
    add('id-mismatch', message, 'Rename one so that they match.', ['id']);
  }
  if (typeof fields.specCompat === 'string') {
    const complaint = checkSpecCompat(fields.specCompat);
    if (complaint) add(...complaint, ['specCompat']);
  }
  for (const { keys, message, fix } of checkSecurity(manifest?.security))
    add('security-invalid', message, fix, ['security', ...keys]);
  return { manifest, raw, diagnostics };
}

function checkSpecCompat(range: string): [code: string, message: string, fix: string] | undefined {
  if (range.length > 256 || validRange(range) === null) {
    return ['manifest-invalid', '`specCompat` is not a version range', 'Use a range such as `^1.0.0`.'];
  }
  if (COMPATIBLE_SPEC_VERSIONS.some((version) => satisfies(version, range))) return undefined;
  if (satisfies('0.2.0', range) || satisfies('0.2.1', range)) {
    const fix =
      'Rename the kinds (detector to extractor, adapter to provider, renderer to formatter, audit to rule) and set `^1.0.0`.';
    return ['incompatible-spec', `it was written for spec 0.2 (\`${range}\`), and sm implements ${SPEC_VERSION}`, fix];
  }
  const fix = 'Get a release of the plugin whose `specCompat` allows 0.16.0 or 1.0.0.';
  return ['incompatible-spec', `it needs spec \`${range}\`, and sm implements ${SPEC_VERSION}`, fix];
}
