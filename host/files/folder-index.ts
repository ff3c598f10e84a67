// Threat: a plugin learns the names of files that the user keeps out of the scan.
import { snug } from '../../sdk/internal/values.ts';
import { foldersAbove, isUnder } from '../text/paths.ts';
import { type IgnoreLayer, isIgnored } from './ignore-rules.ts';

interface Folder {
  layers: IgnoreLayer[];
  files: string[];
  subfolders: string[];
}

/** What the walk saw in each folder. Ignore patterns are slow, so a file meets them only when it is asked for. */
export class FolderIndex {
  readonly #folders = new Map<string, Folder>();
  readonly #roots: string[] = [];
  readonly #fromSettings: IgnoreLayer[];

  constructor(fromSettings: IgnoreLayer[]) {
    this.#fromSettings = fromSettings;
  }

  addRoot(root: string): void {
    this.#roots.push(root);
  }

  add(path: string, { layers, files, subfolders }: Folder): void {
    this.#folders.set(path, { layers, files: snug(files), subfolders: snug(subfolders) });
  }

  /** Whether an ignore file would keep out a path that is not there. */
  wouldIgnore(path: string): boolean {
    const nearest = foldersAbove(path).find((folder) => this.#folders.has(folder));
    return nearest !== undefined && isIgnored(this.#folders.get(nearest)?.layers ?? [], path, false);
  }

  filesUnder(path: string, isWanted: (path: string) => boolean = () => true): string[] {
    const pending = new Set(this.#folders.has(path) ? [path] : this.#roots.filter((root) => isUnder(root, path)));
    const found: string[] = [];
    for (const folder of pending) {
      const { layers = [], files = [], subfolders = [] } = this.#folders.get(folder) ?? {};
      for (const subfolder of subfolders) pending.add(subfolder);
      for (const file of files)
        if (isWanted(file) && !isIgnored(this.#fromSettings, file, false) && !isIgnored(layers, file, false))
          found.push(file);
    }
    return found.sort();
  }
}
