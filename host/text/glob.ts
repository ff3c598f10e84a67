// Globs come from plugins and cloned repositories. Libraries compile them to regular expressions, which a few
// stars can make exponential; this matcher takes at most pattern length times path length.

const MAX_ALTERNATIVES = 64;

/** Supports `*`, `?`, `**` and `{a,b}`. Wildcards match a leading dot too. */
export function globMatcher(globs: string[]): (path: string) => boolean {
  const patterns = globs.flatMap(expandBraces).map((glob) => glob.replace(/^\.\//, '').split('/'));
  return (path) => {
    const segments = path.split('/');
    return patterns.some((pattern) => matches(pattern, segments, '**', matchesSegment));
  };
}

function matchesSegment(pattern: string, name: string): boolean {
  return matches(pattern, name, '*', (wanted, found) => wanted === '?' || wanted === found);
}

/** Wildcard matching that only ever goes back to the latest star. */
function matches(
  pattern: ArrayLike<string>,
  subject: ArrayLike<string>,
  star: string,
  same: (wanted: string, found: string) => boolean,
): boolean {
  let at = 0;
  let lastStar = -1;
  let resumeFrom = 0;
  for (let index = 0; index < subject.length; ) {
    const wanted = pattern[at];
    if (wanted === star) {
      [lastStar, resumeFrom] = [at++, index];
    } else if (wanted !== undefined && same(wanted, subject[index] ?? '')) {
      at++;
      index++;
    } else if (lastStar >= 0) {
      [at, index] = [lastStar + 1, ++resumeFrom];
    } else {
      return false;
    }
  }
  while (pattern[at] === star) at++;
  return at === pattern.length;
}

function expandBraces(glob: string): string[] {
  let expanded = [''];
  for (const [index, part] of glob.split(/\{([^{}]*)\}/).entries()) {
    const choices = index % 2 === 0 ? [part] : part.split(',');
    expanded = expanded.flatMap((start) => choices.map((choice) => start + choice)).slice(0, MAX_ALTERNATIVES);
  }
  return expanded;
}
