// What the server knows, fetched again whenever that has changed.
import { signal } from '@preact/signals';
import { messageOf } from '../../../sdk/internal/values.ts';
import type { ScanResult } from '../../../spec/index.ts';
import type { HostEvent } from '../../runtime/events.ts';
import type { KindRegistry } from '../../server/envelope.ts';
import type { PluginItem } from '../../server/plugin-items.ts';
import { getPlugins, getScan } from '../api.ts';

const RECONNECT_AFTER_MS = 1_000;

export const project = signal<{ scan: ScanResult; plugins: PluginItem[]; kinds: KindRegistry } | undefined>();
export const connection = signal<'connecting' | 'connected' | 'scanning' | 'offline'>('connecting');
/** Why the last scan failed, and why the last fetch did. */
export const scanError = signal('');
export const fetchError = signal('');

let isFetching = false;
let isStale = false;

/** One fetch at a time, and one more if it was asked for meanwhile. */
export async function refresh(): Promise<void> {
  isStale = true;
  if (isFetching) return;
  isFetching = true;
  while (isStale) {
    isStale = false;
    try {
      const [scan, { items, kindRegistry }] = await Promise.all([getScan(), getPlugins()]);
      fetchError.value = '';
      project.value = { scan, plugins: items, kinds: kindRegistry };
    } catch (error) {
      fetchError.value = messageOf(error);
    }
  }
  isFetching = false;
}

export function stayUpToDate(): void {
  const socket = new WebSocket(`ws://${location.host}/ws`);
  // Nothing is replayed, so fetching only once connected leaves no gap.
  socket.onopen = () => {
    connection.value = 'connected';
    scanError.value = '';
    void refresh();
  };
  socket.onmessage = ({ data }) => hear(JSON.parse(data));
  socket.onclose = () => {
    connection.value = 'offline';
    if (!project.value) void refresh();
    setTimeout(stayUpToDate, RECONNECT_AFTER_MS);
  };
}

function hear({ type, data }: HostEvent): void {
  // A job leaves a summary, or a plugin's calls and failures.
  if (type === 'database.changed' || type === 'job.completed' || type === 'job.failed') void refresh();
  if (type === 'scan.started' || type === 'scan.progress') connection.value = 'scanning';
  if (type !== 'scan.completed' && type !== 'watcher.error') return;
  connection.value = 'connected';
  scanError.value = type === 'watcher.error' ? String(data.message) : '';
  if (type === 'scan.completed') void refresh();
}
