import type { Configuration, Options, Rule } from 'markdownlint';
import all from 'markdownlint/style/all' with { type: 'json' };
import cirosantilli from 'markdownlint/style/cirosantilli' with { type: 'json' };
import prettier from 'markdownlint/style/prettier' with { type: 'json' };
import relaxed from 'markdownlint/style/relaxed' with { type: 'json' };
import type { FileContext } from 'skill-map-host/sdk';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import { toRuleId } from '../shared/reports.ts';

const STYLES: Record<string, object> = { all, cirosantilli, prettier, relaxed };

const isForCli2 = (file: FileContext['configFile']) => /-cli2\.\w+$/.test(file?.path ?? '');

export const ruleIdOf = ({ names }: Pick<Rule, 'names'>): string => toRuleId(names[0] ?? '');

/** The project's file, then `plugins.<id>.config`, then each rule's `options`. Later keys win, as in markdownlint. */
export function configurationFor({ configFile, config, ruleOptions }: FileContext, rules: Rule[]): Configuration {
  const fromFile = isForCli2(configFile) ? configFile?.value.config : configFile?.value;
  const merged = new Map<string, unknown>();
  const set = (key: string, value: unknown) => {
    merged.delete(key);
    merged.set(key, value);
  };
  for (const layer of [fromFile, config].filter(isRecord)) {
    const { extends: base, ...own } = layer;
    for (const [key, value] of Object.entries({ ...(base ? styleNamed(String(base)) : {}), ...own })) set(key, value);
  }
  for (const rule of rules) {
    const options = ruleOptions[ruleIdOf(rule)];
    const before = entryFor(rule, merged);
    if (options) set(rule.names[0] ?? '', { ...(isRecord(before) && before), ...options });
  }
  return Object.fromEntries(merged) as Configuration;
}

/** What markdownlint-cli2's file says, beside the rules, about how a file is read. */
export function readingOptions({ configFile }: FileContext): Pick<Options, 'frontMatter' | 'noInlineConfig'> {
  if (!isForCli2(configFile)) return {};
  const { frontMatter, noInlineConfig } = configFile?.value ?? {};
  return {
    noInlineConfig: noInlineConfig === true,
    ...(typeof frontMatter === 'string' && { frontMatter: new RegExp(frontMatter, 'u') }),
  };
}

/** markdownlint calls everything an error unless told otherwise, where sm keeps that for what cannot work. */
export function isMarkedAsError(rule: Rule, configuration: Configuration): boolean {
  const entry = entryFor(rule, new Map(Object.entries(configuration))) ?? configuration.default;
  return entry === 'error' || valueAt(entry, ['severity']) === 'error';
}

function entryFor({ names, tags }: Rule, entries: Map<string, unknown>): unknown {
  const keys = [...names, ...tags].map((name) => name.toUpperCase());
  return [...entries].findLast(([key]) => keys.includes(key.toUpperCase()))?.[1];
}

function styleNamed(name: string): object {
  const style = valueAt(STYLES, [/markdownlint\/style\/(\w+)(\.json)?$/.exec(name)?.[1] ?? '']);
  if (style) return style;
  throw new Error(`\`extends\` names ${name}, which is neither a file of the project nor one of markdownlint's styles`);
}
