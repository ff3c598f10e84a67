import { createLocator } from '../../sdk/internal/locator.ts';
import type { RawFileContext } from '../../sdk/internal/raw-file.ts';
import { EXPLANATIONS } from './explanations.ts';
import { inspect } from './inspect.ts';
import { CODE_ENDINGS, SHELL_ENDINGS } from './source.ts';

export default {
  id: 'security',
  kind: 'rule',
  version: '1.0.0',
  description: 'Hidden characters or instructions, a credential, or a download that is run.',
  emitsRuleIds: ['hidden-unicode', 'hidden-instruction', 'remote-script', 'credential'],
  defaultSeverity: 'warn',
  explanations: EXPLANATIONS,
  rawFiles: {
    endings: [...SHELL_ENDINGS, ...CODE_ENDINGS],
    beside: ['SKILL.md', 'hooks.json'],
    paths: ['.mcp.json', 'mcp.json', 'hooks.json', '.gemini/settings.json', '.codex/config.toml'],
  },
  checkFile({ file, text, report }: RawFileContext): void {
    // An issue is stored and handed to other plugins, so it quotes nothing from the file.
    const locate = createLocator(text);
    // Text that is hidden letter by letter is one finding.
    const byLine = Map.groupBy(inspect(file, text), (hit) =>
      hit.check.id === 'hidden-unicode' ? `${locate(hit.offset).line} ${hit.title}` : hit,
    );
    for (const hits of byLine.values()) {
      const { check, offset, severity, title } = hits[0] as (typeof hits)[number];
      // `agents-secret` reports these.
      if (check.id === 'credential' && file.provider === 'json-agents') continue;
      const canEdit = hits.every(({ isRemovable }) => isRemovable) && /\.mdc?$/i.test(file.path);
      report({
        ruleId: check.id,
        // No platform refuses such a file, which is what an error means.
        severity: severity === 'info' ? 'info' : 'warn',
        message: title.charAt(0).toLowerCase() + title.slice(1),
        offset,
        fix: { summary: check.remediation },
        ...(canEdit && { edits: hits.map((hit) => ({ start: hit.offset, end: hit.offset + hit.length, text: '' })) }),
      });
    }
  },
};
