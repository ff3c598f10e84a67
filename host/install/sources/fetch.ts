import { statSync } from 'node:fs';
import { join } from 'node:path';
import npa from 'npm-package-arg';
import { causeOf, SmError } from '../../errors.ts';
import { isInside, relativePath } from '../../files/confine.ts';
import type { Layout } from '../../files/layout.ts';
import { installFailure, withoutCredentials } from '../failures.ts';
import { copyFolder } from '../unpack.ts';
import { fetchFromGit } from './git.ts';
import { fetchFromRegistry } from './registry.ts';
import type { Fetched, FetchRequest } from './source.ts';
import { download, readTarball, verifyAndUnpack } from './tarball.ts';

const NOT_FROM_A_REGISTRY = { signature: 'not-applicable', npmName: null } as const;

export function parseSpec(text: string, from: string): npa.Result {
  try {
    return npa(text, from);
  } catch (error) {
    throw new SmError('invalid-source', `it is not an npm name, a path or a URL: ${causeOf(error)}`);
  }
}

/** Brings a package's files into the staging folder. None of its scripts is run, whatever the source. */
export async function fetchPackage(spec: npa.Result, layout: Layout, request: FetchRequest): Promise<Fetched> {
  const location = spec.fetchSpec ?? '';
  if (spec.type === 'git') return fetchFromGit(spec, request);
  if (spec.type === 'remote') {
    const source = withoutCredentials(location);
    return {
      type: 'tarball',
      source,
      resolved: source,
      ...NOT_FROM_A_REGISTRY,
      ...verifyAndUnpack(await download(location, request), request),
    };
  }
  if (spec.type === 'file' || spec.type === 'directory') return fetchLocal(location, layout, request);
  if (spec.type === 'alias' || !spec.name) throw new SmError('invalid-source', 'give the package under its own name');
  return fetchFromRegistry(spec.name, location, request);
}

function fetchLocal(path: string, layout: Layout, request: FetchRequest): Fetched {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw installFailure('package-not-found', 'no such file or folder');
  // A path inside the project is the same on a teammate's machine.
  const source = `file:${isInside(path, layout.root) ? `./${relativePath(layout.root, path)}` : path}`;
  const place = { source, resolved: source, ...NOT_FROM_A_REGISTRY };
  if (stats.isDirectory())
    return { type: 'folder', ...place, integrity: null, ...copyFolder(path, join(request.staging, 'files')) };
  if (!stats.isFile()) throw installFailure('not-a-plugin', 'it is not a regular file');
  return { type: 'tarball', ...place, ...verifyAndUnpack(readTarball(path), request) };
}
