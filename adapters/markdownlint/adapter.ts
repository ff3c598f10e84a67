import type { LintError, Rule } from 'markdownlint';
import { lint } from 'markdownlint/promise';
import { defineRule, type Edit, type Explanation } from 'skill-map-host/sdk';
// The package does not export its list of rules, and their names are needed before any of them has reported.
import builtInRules from '../../node_modules/markdownlint/lib/rules.mjs';
import { lineStarts } from '../../sdk/internal/locator.ts';
import { isRecord, once } from '../../sdk/internal/values.ts';
import { parseYaml } from '../../sdk/internal/yaml.ts';
import {
  defaultExportOf,
  type Installed,
  type InstalledPackage,
  isMarkdown,
  perConfiguration,
} from '../shared/installed.ts';
import { oneLine, toHelpUrl, toPlace } from '../shared/reports.ts';
import { configurationFor, isMarkedAsError, readingOptions, ruleIdOf } from './configuration.ts';

const BUILT_IN = builtInRules as Rule[];
/** The numbers of those that give edits, which a rule does not declare. */
const FIXING = [
  4, 5, 7, 9, 10, 11, 12, 14, 18, 19, 20, 21, 22, 23, 26, 27, 29, 30, 31, 32, 34, 37, 38, 39, 44, 47, 49, 50, 51, 53,
  54, 58, 60,
];
const CONFIG_FILES = [
  ...['jsonc', 'json', 'yaml', 'yml', 'cjs', 'mjs', 'js'].map((ending) => `.markdownlint.${ending}`),
  ...['jsonc', 'yaml', 'cjs', 'mjs'].map((ending) => `.markdownlint-cli2.${ending}`),
  '.markdownlintrc',
];

/** Only rules that were written for markdown-it need it. */
const markdownItFactory = once(async () => (await import('markdown-it')).default({ html: true }));

export function createRule({ version, named, packages }: Installed) {
  const customRules = packages.flatMap(rulesIn);
  // Without `markdownlint` itself in the command, the user asked for the other packages' rules alone.
  const rules = [...(named.includes('markdownlint') ? BUILT_IN : []), ...customRules];
  const unwanted = BUILT_IN.filter((rule) => !rules.includes(rule)).map(({ names }) => [
    names[0]?.toLowerCase(),
    false,
  ]);

  const setupFor = perConfiguration((ctx) => {
    const configuration = configurationFor(ctx, rules);
    const known = rules.map(
      (rule) => [rule.names[0], { ruleId: ruleIdOf(rule), isError: isMarkedAsError(rule, configuration) }] as const,
    );
    return { config: { ...configuration, ...Object.fromEntries(unwanted) }, known: new Map(known) };
  });

  return defineRule({
    id: 'markdownlint',
    version,
    description: `The rules of ${named.join(', ')}.`,
    emitsRuleIds: [...new Set(rules.map(ruleIdOf))],
    ruleAliases: Object.fromEntries(rules.map((rule) => [ruleIdOf(rule), rule.names])),
    explanations: Object.fromEntries(rules.map((rule) => [ruleIdOf(rule), explain(rule)])),
    configFiles: CONFIG_FILES,
    async checkFile(ctx) {
      if (!isMarkdown(ctx)) return;
      const { config, known } = setupFor(ctx);
      const { path } = ctx.node;
      const results = await lint({
        strings: { [path]: ctx.text },
        config,
        ...readingOptions(ctx),
        configParsers: [JSON.parse, parseYaml as typeof JSON.parse],
        customRules,
        handleRuleFailures: true,
        markdownItFactory: markdownItFactory as never,
      });
      const starts = once(() => lineStarts(ctx.text));
      for (const finding of results[path] ?? []) {
        const rule = known.get(finding.ruleNames[0]);
        if (!rule) continue;
        ctx.report({
          ruleId: rule.ruleId,
          severity: rule.isError ? 'error' : 'warn',
          message: messageOf(finding),
          ...toPlace(finding.lineNumber, finding.errorRange?.[0]),
          ...toHelpUrl(finding.ruleInformation),
          ...(finding.fixInfo && { edits: editsOf(finding, starts(), ctx.text.length) }),
        });
      }
    },
  });
}

function explain(rule: Rule): Explanation {
  const isFixing = BUILT_IN.includes(rule) && FIXING.includes(Number(rule.names[0]?.slice(2)));
  return {
    summary: oneLine(String(rule.description)),
    ...(rule.information && { help: `See ${rule.information}` }),
    ...(isFixing && { fixes: 'What `markdownlint --fix` does.' }),
  };
}

function rulesIn(installed: InstalledPackage): Rule[] {
  const exported = defaultExportOf(installed);
  const isRule = (value: unknown): value is Rule =>
    isRecord(value) && Array.isArray(value.names) && typeof value.function === 'function';
  const candidates = isRecord(exported) && !isRule(exported) ? Object.values(exported).flat() : [exported].flat();
  const rules = [...new Set(candidates.filter(isRule))];
  if (rules.length === 0) throw new TypeError(`${installed.name} exports no markdownlint rule`);
  return rules;
}

function messageOf({ ruleDescription, errorDetail, errorContext }: LintError): string {
  return oneLine(
    [ruleDescription, errorDetail && `[${errorDetail}]`, errorContext && `[Context: "${errorContext}"]`]
      .filter(Boolean)
      .join(' '),
  );
}

function editsOf({ fixInfo, lineNumber }: LintError, starts: number[], length: number): Edit[] {
  const { lineNumber: line = lineNumber, editColumn = 1, deleteCount = 0, insertText = '' } = fixInfo ?? {};
  const [lineStart, nextLine] = [starts[line - 1], starts[line]];
  if (lineStart === undefined) return [];
  // A count of -1 removes the line. The last one has no line break of its own, and takes the one before it.
  if (deleteCount === -1)
    return [
      { start: nextLine === undefined ? Math.max(0, lineStart - 1) : lineStart, end: nextLine ?? length, text: '' },
    ];
  const lineEnd = nextLine === undefined ? length : nextLine - 1;
  const start = Math.min(lineStart + editColumn - 1, lineEnd);
  return [{ start, end: Math.min(start + deleteCount, lineEnd), text: insertText }];
}
