import { defineProvider } from 'skill-map-host/sdk';
import { parseRule } from './parse-rule.ts';

/** Any folder may have rules of its own, and rules may be in subfolders. */
const RULE = /^(?:(.*)\/)?\.cursor\/rules\/(?:.*\/)?([^/]+)\.mdc$/;

export default defineProvider({
  id: 'cursor',
  version: '1.0.0',
  description: 'Takes the `.mdc` files under `.cursor/rules/` as rules, which answer to `@name`.',
  explorationDir: '.cursor',
  fileSuffixes: ['.mdc'],
  kinds: {
    rule: {
      schema: 'rule.schema.json',
      defaultRefreshAction: 'core/note-summarizer',
      ui: { label: 'Cursor rules', color: '#475569', colorDark: '#cbd5e1' },
    },
  },
  parse: (path, text) => (RULE.test(path) ? parseRule(text) : null),
  classify(path) {
    const [, owner = '', name] = RULE.exec(path) ?? [];
    return name ? { kind: 'rule', names: [{ name: `@${name}`, scope: owner }], linkRoots: [owner] } : null;
  },
});
