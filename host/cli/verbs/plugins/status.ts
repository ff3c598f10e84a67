import type { PluginStatus } from '../../../runtime/plugin.ts';
import { styled, type Text } from '../../print/terminal.ts';

export function statusText(status: PluginStatus): Text {
  return styled(status === 'enabled' ? 'green' : status === 'disabled' ? 'yellow' : 'red', status);
}
