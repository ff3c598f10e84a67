// Providers know a platform's folder by its usual name. When the user has moved it, they are asked about its files as
// if it had stayed, and the paths in their answers are turned back.
import type { Claim, EmittedLink } from '../../spec/index.ts';
import type { MovedFolder } from '../files/listing.ts';
import { isUnder } from '../text/paths.ts';

const rebase = (path: string, from: string, to: string) => (isUnder(path, from) ? to + path.slice(from.length) : path);

export function usualPath(path: string, moved: MovedFolder | undefined): string {
  return moved ? rebase(path, moved.actual, moved.usual) : path;
}

/** What lies around the folder's actual place is not around its usual one. */
export function usualFolder(folder: string | undefined, moved: MovedFolder | undefined): string | undefined {
  if (!moved || !folder) return folder;
  return isUnder(folder, moved.actual) ? usualPath(folder, moved) : undefined;
}

export function withActualPaths(claim: Claim, moved: MovedFolder | undefined): Claim {
  if (!moved) return claim;
  const actual = (path: string) => rebase(path, moved.usual, moved.actual);
  const { names, linkRoots, searchRoot, links, roots } = claim;
  const { site, ...folders } = roots ?? {};
  return {
    ...claim,
    ...(names && { names: names.map((name) => (name.scope ? { ...name, scope: actual(name.scope) } : name)) }),
    ...(linkRoots && { linkRoots: linkRoots.map(actual) }),
    ...(searchRoot && { searchRoot: actual(searchRoot) }),
    ...(links && { links: links.map((link) => linkWith(link, actual)) }),
    ...(roots && {
      roots: {
        ...Object.fromEntries(Object.entries(folders).map(([role, folder]) => [role, folder && actual(folder)])),
        ...(site && { site: { ...site, pages: actual(site.pages), assets: actual(site.assets) } }),
      },
    }),
  };
}

function linkWith(link: EmittedLink, actual: (path: string) => string): EmittedLink {
  const { by, from, orUnder, orFiles, orPath } = link.lookup ?? {};
  const lookup = link.lookup && {
    ...link.lookup,
    ...(from && { from: from.map(actual) as typeof from }),
    ...(orUnder && { orUnder: actual(orUnder) }),
    ...(orFiles && { orFiles: orFiles.map(actual) }),
    ...(orPath && { orPath: actual(orPath) }),
  };
  // With `by`, the target does not start at the root.
  return { ...link, target: by ? link.target : actual(link.target), ...(lookup && { lookup }) };
}
