// What remark and retext have in common: lists of plugins, their configuration, and their messages.
import type { FileContext } from 'skill-map-host/sdk';
import type { Plugin, Processor } from 'unified';
import { VFile } from 'vfile';
import { isRecord } from '../../sdk/internal/values.ts';
import { defaultExportOf, type InstalledPackage } from './installed.ts';
import { oneLine, toHelpUrl, toPlace, toRuleId } from './reports.ts';

export type AnyPlugin = Plugin<unknown[]>;

export interface Attached {
  plugin: AnyPlugin;
  /** As configuration files call it, such as `lint-no-html`. */
  name: string;
  /** The installed package that it came with, in the same form. */
  from: string;
  options: unknown;
}

/** Configuration may leave out the family's prefix, also after a scope. */
export function shortName(name: string): string {
  return name.replace(/(^|\/)(remark|retext)-/, '$1');
}

/** The plugins of packages, with presets opened, each once and with the last options that it was given. */
export function pluginsOf(packages: InstalledPackage[]): Attached[] {
  const byName = new Map<string, Attached>();
  const add = (entry: unknown, from: string, ownName?: string): void => {
    const [plugin, options] = Array.isArray(entry) ? entry : [entry];
    if (isRecord(plugin) && Array.isArray(plugin.plugins)) {
      for (const member of plugin.plugins) add(member, from);
    } else if (typeof plugin === 'function') {
      // A lint rule's function is named for its origin, such as `remark-lint:no-html`, and others in camel case.
      const name =
        ownName ??
        shortName(plugin.name.replace(':', '-').replace(/[A-Z]/g, (upper: string) => `-${upper.toLowerCase()}`));
      const key = ownName !== undefined || plugin.name.includes(':') ? name : `${from} ${byName.size}`;
      byName.set(key, { plugin, name, from, options: options ?? byName.get(key)?.options });
    } else {
      throw new TypeError(`${from} exports neither a plugin nor a preset`);
    }
  };
  for (const installed of packages)
    add(defaultExportOf(installed), shortName(installed.name), shortName(installed.name));
  return [...byName.values()];
}

/** The options that the configuration file, and over it the settings, give each plugin that they list. */
export function configuredPlugins({ configFile, config }: FileContext): Map<string, unknown> {
  const entries = [configFile?.value.plugins, config.plugins].flatMap((plugins): unknown[] =>
    isRecord(plugins) ? Object.entries(plugins) : Array.isArray(plugins) ? plugins : [],
  );
  return new Map(
    entries.map((entry) => {
      const [name, options] = Array.isArray(entry) ? entry : [entry];
      return [shortName(String(name)), options ?? undefined];
    }),
  );
}

/** The settings can only hold an object, so any other value goes under `value`. */
export function optionsFor(
  attached: Attached,
  configured: Map<string, unknown>,
  ownOptions: Record<string, unknown> | undefined,
): unknown {
  if (configured.get(attached.from) === false) return false;
  const layers = [
    attached.options,
    configured.get(attached.name),
    ownOptions && 'value' in ownOptions ? ownOptions.value : ownOptions,
  ];
  return layers.reduce(overlay);
}

function overlay(below: unknown, over: unknown): unknown {
  return isRecord(below) && isRecord(over) ? { ...below, ...over } : (over ?? below);
}

export async function reportMessages(
  ctx: FileContext,
  processor: Pick<Processor, 'parse' | 'run'>,
  fallbackId: string,
): Promise<void> {
  const file = new VFile({ path: ctx.node.path, value: ctx.text });
  await processor.run(processor.parse(file), file).catch((error: unknown) => {
    // `file.fail` both records a message and throws it.
    if (!file.messages.some((message) => message === error)) throw error;
  });
  for (const { reason, line, column, ruleId, source, fatal, url } of file.messages) {
    const ruleSet = toRuleId(source ?? fallbackId);
    ctx.report({
      message: oneLine(reason),
      ...toPlace(line, column),
      ruleId: ruleId ? toRuleId(ruleId) : ruleSet,
      ruleSet,
      severity: fatal ? 'error' : fatal === false ? 'warn' : 'info',
      ...toHelpUrl(url),
    });
  }
}
