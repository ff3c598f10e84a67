import type { ScanResult } from '../../spec/index.ts';
import type { FileDetail } from '../project/query/file-detail.ts';
import type { Envelope } from '../server/envelope.ts';
import type { ErrorBody } from '../server/errors.ts';
import type { NodeItem } from '../server/node-item.ts';
import type { PluginItem } from '../server/plugin-items.ts';

async function get<Body>(path: string): Promise<Body> {
  const response = await fetch(`/api/${path}`).catch(() => {
    throw new Error('The server does not answer. Is `sm serve` still running?');
  });
  if (response.ok) return response.json();
  const { error }: ErrorBody = await response.json();
  throw new Error([error.message, error.details?.fix ?? ''].join(' ').trim());
}

export const getScan = () => get<ScanResult>('scan');

export const getPlugins = () => get<Envelope<{ items: PluginItem[] }>>('plugins');

export async function getNode(path: string): Promise<NodeItem> {
  return (await get<Envelope<{ item: NodeItem }>>(`nodes/${encode(path)}?include=body`)).item;
}

export const getFile = (path: string) => get<FileDetail>(`files/${encode(path)}`);

function encode(path: string): string {
  const base64 = btoa(String.fromCharCode(...new TextEncoder().encode(path)));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}
