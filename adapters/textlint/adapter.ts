import { TextlintKernel, type TextlintKernelOptions } from '@textlint/kernel';
import * as markdownPlugin from '@textlint/textlint-plugin-markdown';
import { defineRule, type Severity } from 'skill-map-host/sdk';
import * as commentsFilter from 'textlint-filter-rule-comments';
import { valueAt } from '../../sdk/internal/values.ts';
import {
  defaultExportOf,
  type Installed,
  isDictionary,
  isMarkdown,
  perConfiguration,
  warnOfMissing,
} from '../shared/installed.ts';
import { oneLine, toHelpUrl, toPlace } from '../shared/reports.ts';
import { configured, isFilter, optionsFor, rulesIn, shortName } from './rules.ts';

/** textlint calls everything an error unless told otherwise, where sm keeps that for what cannot work. */
const SEVERITIES: Record<string, Severity> = { error: 'error', warning: 'warn', info: 'info' };

export function createRule({ version, packages, homepages }: Installed) {
  const held = packages
    .filter((installed) => !isFilter(installed) && !isDictionary(installed))
    .flatMap((installed) => rulesIn(installed).map((rule) => ({ ...rule, link: homepages[installed.name] })));
  const byName = new Map(held.map((rule) => [rule.name, rule]));
  const filters = [{ name: 'textlint-filter-rule-comments', exports: commentsFilter }, ...packages.filter(isFilter)];
  const plugins = [{ pluginId: 'markdown', plugin: defaultExportOf({ name: '', exports: markdownPlugin }) }];
  const kernel = new TextlintKernel();

  const setupFor = perConfiguration((ctx) => {
    const [listedRules, listedFilters] = [configured(ctx, 'rules'), configured(ctx, 'filters')];
    const names = new Set([...packages, ...filters].map(({ name }) => shortName(name)));
    warnOfMissing(
      ctx,
      [...listedRules, ...listedFilters].flatMap(([name, options]) => (options && !names.has(name) ? name : [])),
    );
    const rules = held.map((entry) => ({
      ruleId: entry.name,
      rule: entry.rule,
      options: optionsFor(entry, listedRules, ctx.ruleOptions[entry.ruleId]),
    }));
    const filterRules = filters.map((filter) => {
      const ruleId = shortName(filter.name);
      return { ruleId, rule: defaultExportOf(filter), options: listedFilters.get(ruleId) ?? true };
    });
    return { rules, filterRules };
  });

  return defineRule({
    id: 'textlint',
    version,
    description: `The rules of ${packages.map(({ name }) => name).join(', ')}.`,
    emitsRuleIds: held.length > 0 ? [...new Set(held.map(({ ruleId }) => ruleId))] : ['textlint'],
    ruleAliases: Object.fromEntries(held.map(({ ruleId, name }) => [ruleId, [name]])),
    configFiles: ['', '.json', '.yaml', '.yml', '.js', '.cjs'].map((ending) => `.textlintrc${ending}`),
    async checkFile(ctx) {
      if (!isMarkdown(ctx)) return;
      const setup = setupFor(ctx);
      const options = { ...setup, plugins, ext: '.md', filePath: `/${ctx.node.path}` } as TextlintKernelOptions;
      for (const { ruleId: name, message, line, column, fix, severity } of (await kernel.lintText(ctx.text, options))
        .messages) {
        const rule = byName.get(name);
        if (!rule) throw new Error(oneLine(message.split(/\n +at /)[0] ?? ''));
        const asked = valueAt(setup.rules.find(({ ruleId }) => ruleId === name)?.options, ['severity']);
        const isMendable = fix && fix.range[0] >= 0 && fix.range[0] <= fix.range[1] && fix.range[1] <= ctx.text.length;
        ctx.report({
          ruleId: rule.ruleId,
          severity: SEVERITIES[String(asked)] ?? (severity === 3 ? 'info' : 'warn'),
          message: oneLine(message),
          ...toPlace(line, column),
          ...toHelpUrl(rule.link),
          ...(isMendable && { edits: [{ start: fix.range[0], end: fix.range[1], text: fix.text }] }),
        });
      }
    },
  });
}
