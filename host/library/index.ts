// `import … from 'skill-map-host'`. It must load on any Node, so the host itself is imported only after the check.

import { ownNodeFits, REQUIRED_MAJOR } from '../../sdk/internal/pinned-node.cjs';
import { SmError } from '../errors.ts';
import type { OpenedProject, OpenOptions } from './types.ts';

export type { Issue, Link, Node, ScanResult } from '../../spec/index.ts';

export type * from './types.ts';

export async function openProject(options: OpenOptions = {}): Promise<OpenedProject> {
  if (!ownNodeFits()) {
    const { node } = process.versions;
    const message = `skill-map-host needs Node ${REQUIRED_MAJOR} as a library, and this is Node ${node}. Use Node ${REQUIRED_MAJOR}, or run \`sm scan --json\`, which brings its own.`;
    throw new SmError(Number.parseInt(node, 10) < REQUIRED_MAJOR ? 'node-too-old' : 'node-too-new', message);
  }
  return (await import('./opened-project.ts')).open(options);
}
