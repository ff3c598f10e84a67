// `skill-map-host/spec`. The schemas themselves are files: `skill-map-host/spec/plugin.schema.json` and so on.
export { schemas } from './generated/schemas.js';
export type * from './index.ts';
export { SPEC_VERSION } from './version.ts';
