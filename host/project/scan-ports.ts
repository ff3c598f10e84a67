// Hands the pipeline what it needs of the outside.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { SPEC_VERSION } from '../../spec/version.ts';
import { buildInfo } from '../package-info.ts';
import type { ScanPorts, ScanRequest } from '../scan/ports.ts';
import type { FileRecord } from '../scan/record.ts';
import { countTokens } from '../text/tokens/count.ts';
import type { ScanOptions, Setup } from './scan-setup.ts';

const BREATHE_EVERY_MS = 2;

export function connect(
  { scope, roots, listing, isRedone, settings, plugins, run, files, events, report }: Setup,
  { nodes, onListed, renames }: ScanOptions,
  previous: Map<string, FileRecord>,
): { request: ScanRequest; ports: ScanPorts } {
  const { name, version } = buildInfo();
  const scannedBy = { name, version, specVersion: SPEC_VERSION };
  const only = nodes && new Set(nodes);
  const store: ScanPorts['store'] = (_graph, _records, complete) => complete([]);
  return {
    request: { scope, roots, scannedBy, previous, isRedone, listing, onListed, renames, only },
    ports: { settings, plugins, run, files, events, report, countTokens, breathe: breather(), store },
  };
}

function breather(): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (performance.now() - last < BREATHE_EVERY_MS) return;
    await nextTurn();
    last = performance.now();
  };
}
