import type { FileReport } from '../../spec/index.ts';

export interface RawFile {
  path: string;
  /** These two are its node's, if it is one. */
  kind?: string | undefined;
  provider?: string | undefined;
  /** For a file that is no node: whether a skill, agent, command or manifest names it. */
  isLinked?: boolean | undefined;
}

/** All that `checkFile` is handed in a built-in rule with `rawFiles`. The text is the true one, secrets included. */
export interface RawFileContext {
  file: RawFile;
  text: string;
  report(report: FileReport): void;
}
