// What `sm plugins install` hands to an adapter's `createRule`.
import type { FileContext } from 'skill-map-host/sdk';
import { isRecord } from '../../sdk/internal/values.ts';

export interface Installed {
  version: string;
  /** Every package that the user named, the family's own engine included. */
  named: string[];
  /** Those that hold rules, in the order in which they were named. */
  packages: InstalledPackage[];
  /** By package name, for rules that give no link of their own. */
  homepages: Record<string, string | undefined>;
}

export interface InstalledPackage {
  name: string;
  exports: unknown;
}

/** Compiled CommonJS wraps its default export once more. */
export function defaultExportOf({ exports }: InstalledPackage): unknown {
  let value = exports;
  for (let depth = 0; depth < 2 && isRecord(value) && 'default' in value; depth++) value = value.default;
  return value;
}

/** A Hunspell dictionary, which is named together with the spelling rule that reads it. */
export const isDictionary = ({ name }: InstalledPackage): boolean => name.startsWith('dictionary-');

export function isMarkdown({ node }: FileContext): boolean {
  return /\.(md|markdown)$/i.test(node.path);
}

/** Building a linter costs more than running it on one file, so it is built once for each configuration. */
export function perConfiguration<Linter>(build: (ctx: FileContext) => Linter): (ctx: FileContext) => Linter {
  const built = new Map<string, Linter>();
  return (ctx) => {
    const key = JSON.stringify([ctx.configFile, ctx.config, ctx.ruleOptions]);
    const linter = built.get(key) ?? build(ctx);
    built.set(key, linter);
    return linter;
  };
}

export function warnOfMissing({ log, configFile }: FileContext, names: string[]): void {
  if (configFile && names.length > 0)
    log.warn(`${configFile.path}: this plugin does not hold ${names.join(', ')}, which it names.`);
}
