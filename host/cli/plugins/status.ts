import type { PluginStatus } from '../../plugins/plugin.ts';
import { styled, type Text } from '../terminal.ts';

export function statusText(status: PluginStatus): Text {
  return styled(status === 'enabled' ? 'green' : status === 'disabled' ? 'yellow' : 'red', status);
}
