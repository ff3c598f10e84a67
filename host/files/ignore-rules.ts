import ignore, { type Ignore } from 'ignore';

/** The patterns of one ignore file, which apply below its folder. */
export interface IgnoreLayer {
  folder: string;
  patterns: Ignore;
}

export const IGNORE_FILES = ['.gitignore', '.skillmapignore'];

/** Each further `**` multiplies the time of a match, and eight of them take a minute. */
const MAX_GLOBSTARS = 3;

export function ignoreLayer(folder: string, lines: string[], onRefused: (pattern: string) => void): IgnoreLayer {
  const safe = lines.filter((line) => {
    const isSafe = line.startsWith('#') || line.split('**').length <= MAX_GLOBSTARS + 1;
    if (!isSafe) onRefused(`the pattern ${line.slice(0, 60)} has more than ${MAX_GLOBSTARS} \`**\` and is not used`);
    return isSafe;
  });
  return { folder, patterns: ignore({ ignorecase: false, allowRelativePaths: true }).add(safe) };
}

/** As in git, the last layer that has an opinion decides. */
export function isIgnored(layers: IgnoreLayer[], path: string, isFolder: boolean): boolean {
  for (let index = layers.length - 1; index >= 0; index--) {
    const { folder, patterns } = layers[index] as IgnoreLayer;
    const { ignored, unignored } = patterns.test(
      (folder ? path.slice(folder.length + 1) : path) + (isFolder ? '/' : ''),
    );
    if (ignored || unignored) return ignored;
  }
  return false;
}
