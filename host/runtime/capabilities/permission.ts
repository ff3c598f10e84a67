import type { Security } from '../../../spec/index.ts';

/** A key of `security`: how it is checked and how it is put to the user. */
export interface Permission {
  key: Exclude<keyof Security, 'reason'>;
  /** What the plugin asks for under this key, one entry each. */
  entries(security: Security): string[];
  /** Finishes the sentence "It will be able to …". */
  explain(entries: string[]): string;
  /** What is wrong with an entry, if anything. */
  check?(entry: string): { message: string; fix: string } | undefined;
}
