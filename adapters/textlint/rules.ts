// textlint's packages, opened into single rules, and the options that each gets.
import type { FileContext } from 'skill-map-host/sdk';
import { isRecord, valueAt } from '../../sdk/internal/values.ts';
import { defaultExportOf, type InstalledPackage } from '../shared/installed.ts';
import { toRuleId } from '../shared/reports.ts';

export interface HeldRule {
  /** textlint's own id: `write-good`, or `ja-spacing/ja-no-space-around-slash` in a preset. */
  name: string;
  ruleId: string;
  rule: unknown;
  /** Its package, as the configuration calls it. */
  key: string;
  preset?: { member: string; options: unknown };
}

export const isFilter = ({ name }: InstalledPackage): boolean => /(^|\/)textlint-filter-rule-/.test(name);

/** Configuration may leave out the prefix, also after a scope. */
export function shortName(name: string): string {
  return name.replace(/(^|\/)textlint-(filter-)?rule-/, '$1');
}

export function rulesIn(installed: InstalledPackage): HeldRule[] {
  const exported = defaultExportOf(installed);
  const key = shortName(installed.name);
  const lastPart = (name: string) => toRuleId(name.split('/').at(-1) ?? '');
  if (isRecord(exported) && isRecord(exported.rules)) {
    return Object.entries(exported.rules).map(([member, rule]) => ({
      name: `${key.replace(/(^|\/)preset-/, '$1')}/${member}`,
      ruleId: lastPart(member),
      rule: defaultExportOf({ name: member, exports: rule }),
      key,
      preset: { member, options: valueAt(exported, ['rulesConfig', member]) },
    }));
  }
  if (typeof exported === 'function' || typeof valueAt(exported, ['linter']) === 'function')
    return [{ name: key, ruleId: lastPart(key), rule: exported, key }];
  throw new TypeError(`${installed.name} exports no textlint rule`);
}

/** What the configuration file, and over it the settings, say under `rules` or `filters`. */
export function configured({ configFile, config }: FileContext, section: 'rules' | 'filters'): Map<string, unknown> {
  const entries = [configFile?.value[section], config[section]].filter(isRecord).flatMap(Object.entries);
  return new Map(entries.map(([name, options]) => [shortName(name), options]));
}

/** An installed rule is on unless it is switched off, where textlint itself would want it listed. */
export function optionsFor({ key, preset }: HeldRule, listed: Map<string, unknown>, own: object | undefined): unknown {
  const ofPackage = listed.get(key) ?? true;
  const ofMember = preset && ofPackage && (valueAt(ofPackage, [preset.member]) ?? true);
  const options = !preset ? ofPackage : ofMember === true ? (preset.options ?? true) : ofMember;
  return own ? { ...(isRecord(options) && options), ...own } : options;
}
