import { defineFormatter } from 'skill-map-host/sdk';

const COMMANDS = { error: 'error', warn: 'warning', info: 'notice' };

export default defineFormatter({
  id: 'github',
  version: '1.0.0',
  description: 'The issues as GitHub Actions annotations.',
  formatId: 'github',
  contentType: 'text/plain',
  format: ({ issues, pathInRepository = '' }) =>
    issues
      .map(({ severity, ruleId, message, nodeIds: [path = ''], data }) => {
        const file = ruleId === 'plugin-failed' && path.startsWith('plugin:') ? undefined : pathInRepository + path;
        const properties = Object.entries({ file, line: data?.line, col: data?.column, title: ruleId })
          .filter(([, value]) => value !== undefined)
          .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, percentEncode)}`);
        // A raw line break would let a message start a command of its own.
        return `::${COMMANDS[severity]} ${properties.join(',')}::${message.replace(/[%\r\n]/g, percentEncode)}`;
      })
      .join('\n'),
});

function percentEncode(char: string): string {
  return encodeURIComponent(char);
}
