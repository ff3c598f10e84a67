// The dependencies of rule packages. npm's own library works out the tree; each tarball then takes our own checks.
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Arborist from '@npmcli/arborist';
import { mapAFewAtOnce } from '../../../sdk/internal/concurrency.ts';
import { compareText, valueAt } from '../../../sdk/internal/values.ts';
import { errorCode, SmError } from '../../errors.ts';
import type { LockedPackage } from '../../plugins/lock-file.ts';
import { MB } from '../../sandbox/limits.ts';
import { explainFailure, installFailure } from '../failures.ts';
import { fetchFromRegistry } from '../sources/registry.ts';
import type { FetchRequest } from '../sources/source.ts';

/** By where each goes, such as `node_modules/a/node_modules/b`. */
export type Tree = Record<string, LockedPackage>;

const NAME = String.raw`(?:@[\w~-][\w.~-]*/)?[\w~-][\w.~-]*`;
const LOCATION = new RegExp(`^node_modules/${NAME}(?:/node_modules/${NAME})*$`);
const EXACT_VERSION = new RegExp(String.raw`^(${NAME})@(\d+\.\d+\.\d+(?:[-+][\w.+-]+)?)$`);

const MOST_PACKAGES = 1_000;
const MOST_BYTES = 250 * MB;
const DOWNLOADS_AT_ONCE = 12;

export function isPackageName(name: string): boolean {
  return new RegExp(`^${NAME}$`).test(name);
}

/** Reads the registry's metadata only. The integrities are filled in when the tarballs have arrived. */
export async function resolveTree(dependencies: Record<string, string>, request: FetchRequest): Promise<Tree> {
  const path = join(request.staging, 'resolving');
  mkdirSync(path, { recursive: true });
  writeFileSync(join(path, 'package.json'), JSON.stringify({ dependencies }));
  const registryOnly = { allowGit: 'none', allowRemote: 'none', allowFile: 'none', allowDirectory: 'none' };
  const arborist = new Arborist({
    // With these, it retries each of its many requests by itself.
    ...request.settings,
    ...registryOnly,
    path,
    cache: join(request.staging, 'cache'),
    packumentCache: request.registry.packuments,
    // A rule names its linter's whole command as a peer. The adapter stands in for that.
    legacyPeerDeps: true,
    audit: false,
  } as Arborist.Options);
  const root = await arborist.buildIdealTree().catch((error: unknown) => Promise.reject(explainResolving(error)));
  // What is optional is native code for one platform, and types are never run.
  const needed = [...root.inventory.values()].filter(
    (node) => node !== root && !node.optional && !node.inBundle && !node.location.includes('node_modules/@types/'),
  );
  return Object.fromEntries(
    needed
      .sort((a, b) => compareText(a.location, b.location))
      .map((node) => [node.location, { resolved: `${node.packageName}@${node.version}`, integrity: null }]),
  );
}

function explainResolving(error: unknown): unknown {
  const [spec, requiredBy] = ['package', 'requiredBy'].map((key) => valueAt(error, [key]));
  const parent = String(requiredBy).split('node_modules/').at(-1);
  const needs = `${parent === '.' ? 'it' : parent} depends on`;
  if (errorCode(error)?.startsWith('EALLOW'))
    return installFailure(
      'unsafe-dependency',
      `${needs} ${spec}, which is not from a registry`,
      'sm takes no git, URL or file dependency. Ask its author to publish it.',
    );
  const missing = valueAt(error, ['pkgid']) ?? valueAt(error, ['wanted']);
  return typeof missing === 'string' ? explainFailure(error, `${needs} ${missing}`) : error;
}

/** Unpacks the tree under `into`. It may come from a stranger's lock file, so its names and places are checked. */
export async function fetchTree(tree: Tree, into: string, request: FetchRequest): Promise<Tree> {
  const entries = Object.entries(tree).sort(([a], [b]) => compareText(a, b));
  const tooLarge = (limit: string) => installFailure('package-too-large', `its dependencies are more than ${limit}`);
  if (entries.length > MOST_PACKAGES) throw tooLarge(`${MOST_PACKAGES} packages`);
  let bytes = 0;
  let failure: unknown;
  // A failure waits for the downloads under way, which would otherwise write into a folder that is being removed.
  const fetched = await mapAFewAtOnce(
    [...entries.entries()],
    DOWNLOADS_AT_ONCE,
    async ([index, [location, { resolved, integrity }]]) => {
      const [, name, version] = EXACT_VERSION.exec(resolved) ?? [];
      try {
        if (failure) return [];
        if (!LOCATION.test(location) || !name || !version)
          throw new SmError('lock-invalid', `it is no exact version in a place under node_modules`);
        const staging = join(request.staging, 'downloads', String(index));
        mkdirSync(staging, { recursive: true });
        const got = await fetchFromRegistry(name, version, { ...request, staging, integrity });
        bytes += got.unpackedBytes;
        if (bytes > MOST_BYTES) failure ??= tooLarge(`${MOST_BYTES / MB} MB`);
        return [{ location, resolved, got }];
      } catch (error) {
        failure ??= explainFailure(error, `its dependency ${resolved}`);
        return [];
      }
    },
  );
  if (failure) throw failure;
  for (const { location, got } of fetched.flat()) moveInto(got.dir, join(into, location));
  return Object.fromEntries(
    fetched.flat().map(({ location, resolved, got }) => [location, { resolved, integrity: got.integrity }]),
  );
}

/** A parent is moved before its children, and may have brought a copy of one. */
function moveInto(dir: string, target: string): void {
  if (existsSync(target)) rmSync(target, { recursive: true });
  mkdirSync(dirname(target), { recursive: true });
  renameSync(dir, target);
}
