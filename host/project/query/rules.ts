// The rules, explained: for `sm rules`, for SARIF and for an editor.
import type { RuleDescription } from '../../../sdk/contexts.ts';
import { compareText, valueAt } from '../../../sdk/internal/values.ts';
import type { Explanation, Issue } from '../../../spec/index.ts';
import { type ExtensionOf, enabledExtensions, type Plugin } from '../../runtime/plugin.ts';
import { ruleIdsOf } from '../../runtime/rule-ids.ts';

const HOST_RULES: Omit<RuleDescription, 'plugin'>[] = [
  {
    id: 'plugin-failed',
    severity: 'warn',
    summary: 'A plugin threw, ran out of time or memory, or gave a result that was refused.',
    help: 'What it would have found is missing, so `sm lint` fails. `sm plugins doctor <id>` names the line and the fix.',
    wrong: { '.skill-map/plugins/style/rule.js': 'evaluate: (ctx) => ctx.nodes[0].frontmatter.tags.map(check)\n' },
  },
  {
    id: 'provider-ambiguous',
    severity: 'error',
    summary: 'Two providers each claim a file firmly, so it is left out.',
    help: 'Disable one of them, or choose with the `providers` setting.',
    right: { '.skill-map/settings.json': '{ "providers": ["claude", "markdown"] }\n' },
  },
  {
    id: 'orphan',
    severity: 'info',
    summary: 'A file of the last scan is gone, and no new one resembles it.',
    help: 'Its history and plugin data wait under the old path. If it was renamed, say so.',
    right: { 'in a terminal': 'sm orphans reconcile notes/old.md --to notes/new.md\n' },
  },
  {
    id: 'auto-rename-medium',
    severity: 'warn',
    summary: 'A new file has the frontmatter of one that went, and was taken to be that one.',
    help: 'Its history and plugin data have moved to the new path. If it is another file, take that back.',
    right: { 'in a terminal': 'sm orphans undo-rename notes/new.md\n' },
  },
  {
    id: 'auto-rename-ambiguous',
    severity: 'warn',
    summary: 'A new file could be any of several that went.',
    help: 'No history or plugin data moves until you choose.',
    right: { 'in a terminal': 'sm orphans reconcile notes/old.md --to notes/new.md\n' },
  },
];

export function describeRules(plugins: Plugin[]): RuleDescription[] {
  return [
    ...HOST_RULES.map((rule) => ({ ...rule, plugin: 'sm' })),
    ...enabledExtensions(plugins, 'rule').flatMap((rule) => ruleIdsOf(rule).map((id) => describe(rule, id))),
  ].sort((a, b) => compareText(a.id, b.id) || compareText(a.plugin, b.plugin));
}

/** One for each rule id among the issues, also for an id that its rule makes up as it runs. */
export function rulesBehind(issues: Issue[], plugins: Plugin[]): RuleDescription[] {
  const all = Map.groupBy(describeRules(plugins), ({ id }) => id);
  const rules = enabledExtensions(plugins, 'rule');
  return [...new Map(issues.map((issue) => [issue.ruleId, issue.data?.plugin]))].flatMap(([id, plugin]) => {
    const listed = all.get(id)?.find((rule) => rule.plugin === plugin || rule.plugin === 'sm');
    const author = rules.find((rule) => rule.plugin.id === plugin);
    return listed ?? (author ? describe(author, id) : []);
  });
}

function describe({ metadata, plugin }: ExtensionOf<'rule'>, id: string): RuleDescription {
  const explanation = valueAt(metadata.explanations, [id]) as Explanation | undefined;
  return {
    id,
    plugin: plugin.id,
    summary: metadata.description || `A rule of the plugin ${plugin.id}.`,
    severity: metadata.defaultSeverity ?? 'warn',
    ...explanation,
  };
}
