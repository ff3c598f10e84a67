/** A folder that is drawn as one circle. It holds either nodes or further groups. */
export interface Group {
  folder: string;
  /** Set when the group is only the part of its folder around this node. */
  hub?: string;
  paths: string[];
  children: Group[];
}

const LARGEST_UNSPLIT = 60;
/** A folder of one-file folders, as `skills/` is, says nothing more when split. */
const SMALLEST_MEAN_PART = 3;

/** Splits the project by its top folders, and again wherever a folder is crowded: so a marketplace falls into its packages. */
export function groupByFolder(paths: string[], folder = '', whole = paths.length): Group {
  const start = folder ? folder.length + 1 : 0;
  const parts = Map.groupBy(paths, (path) => path.slice(0, Math.max(path.indexOf('/', start), folder.length)));
  const [only] = parts.keys();
  if (parts.size === 1 && only !== folder && (paths.length === whole || paths.length > LARGEST_UNSPLIT))
    return groupByFolder(paths, only, whole);
  const isCrowded = paths.length > LARGEST_UNSPLIT && paths.length / parts.size >= SMALLEST_MEAN_PART;
  const isTop = paths.length === whole && (parts.size <= LARGEST_UNSPLIT || folder === '');
  if (parts.size <= 1 || !(isCrowded || isTop)) return { folder, paths, children: [] };
  const children = [...parts].map(([part, inside]) =>
    part === folder ? { folder, paths: inside, children: [] } : groupByFolder(inside, part, whole),
  );
  return { folder, paths: [], children };
}
