import type { Manifest } from '../manifest.ts';
import { MANIFEST } from '../schema/manifest.ts';
import type { Format } from './conversion.ts';
import { readAs, toJson, toYaml } from './documents.ts';

export const agents: Format = {
  read: (input) => readAs<Manifest>(input, 'a valid manifest', () => MANIFEST),
  write(manifest, conversion) {
    conversion.carry();
    return toJson(manifest);
  },
};

export const agentsYaml: Format = {
  read: agents.read,
  write(manifest, conversion) {
    conversion.carry();
    return toYaml(manifest);
  },
};
