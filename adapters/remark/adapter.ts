import remarkFrontmatter from 'remark-frontmatter';
import remarkGfm from 'remark-gfm';
import remarkLint from 'remark-lint';
import remarkParse from 'remark-parse';
import { defineRule, type FileContext } from 'skill-map-host/sdk';
import { type Processor, unified } from 'unified';
import { isRecord } from '../../sdk/internal/values.ts';
import { type Installed, isMarkdown, perConfiguration, warnOfMissing } from '../shared/installed.ts';
import { toRuleId } from '../shared/reports.ts';
import { type Attached, configuredPlugins, optionsFor, pluginsOf, reportMessages } from '../shared/unified.ts';

const ALWAYS_THERE = ['frontmatter', 'gfm', 'lint'];

const ruleIdOf = ({ plugin, name }: Attached) => toRuleId(plugin.name.split(':')[1] ?? name.replace(/^lint-/, ''));

export function createRule({ version, named, packages }: Installed) {
  const plugins = pluginsOf(packages).filter(({ name }) => name !== 'lint');

  const processorFor = perConfiguration((ctx: FileContext) => {
    const configured = configuredPlugins(ctx);
    const held = new Set([...ALWAYS_THERE, ...plugins.flatMap(({ name, from }) => [name, from])]);
    warnOfMissing(
      ctx,
      [...configured].flatMap(([name, options]) => (held.has(name) || options === false ? [] : name)),
    );
    const settings = [ctx.configFile?.value.settings, ctx.config.settings].filter(isRecord);
    const processor = unified()
      .use(remarkParse)
      .use(remarkFrontmatter, ['yaml', 'toml'])
      .use({ settings: Object.assign({}, ...settings) });
    // remark reads plain CommonMark until it is told otherwise, and several rules report differently with GFM.
    if (configured.has('gfm') ? configured.get('gfm') !== false : named.includes('remark-gfm'))
      processor.use(remarkGfm);
    for (const attached of plugins) {
      const options = optionsFor(attached, configured, ctx.ruleOptions[ruleIdOf(attached)]);
      processor.use(attached.plugin, ...(options === undefined ? [] : [options]));
    }
    // It reads the comments that switch rules off.
    return processor.use(remarkLint).freeze() as unknown as Processor;
  });

  return defineRule({
    id: 'remark-lint',
    version,
    description: `The rules of ${packages.map(({ name }) => name).join(', ')}.`,
    emitsRuleIds: [...new Set(['remark-lint', ...plugins.map(ruleIdOf)])],
    ruleAliases: Object.fromEntries(plugins.map((attached) => [ruleIdOf(attached), [`remark-${attached.name}`]])),
    configFiles: ['', '.json', '.yaml', '.yml', '.js', '.cjs', '.mjs'].map((ending) => `.remarkrc${ending}`),
    async checkFile(ctx) {
      if (isMarkdown(ctx)) await reportMessages(ctx, processorFor(ctx), 'remark-lint');
    },
  });
}
