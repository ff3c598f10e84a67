import type { Files } from '../../files/listing.ts';
import type { NodeFacts } from '../record.ts';
import type { NameIndex } from './names.ts';
import type { Places } from './places.ts';

/** All that a link is resolved against. */
export interface Surroundings {
  nodes: Map<string, NodeFacts>;
  names: NameIndex;
  places: Places;
  files: Files;
  /** Where files that are gone went to. */
  renames?: Map<string, string> | undefined;
}
