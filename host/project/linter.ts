import { renamesInGit } from '../files/git.ts';
import type { Project } from './project.ts';
import { Scanner, type ScanOptions, type ScanOutcome } from './scanner.ts';

/** Scans a project that was opened for a dry run, for its issues alone. */
export class Linter {
  readonly scanner: Scanner;
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
    this.scanner = new Scanner(project, { isLinting: true });
  }

  lint(options: ScanOptions = {}): Promise<ScanOutcome> {
    return this.scanner.scan(options);
  }

  /** Where each file went next, by what git and earlier scans have seen. */
  async renames(): Promise<Map<string, string>> {
    return new Map([...(await renamesInGit(this.#project.layout.root)), ...this.scanner.memory.renames]);
  }
}
