import remarkFrontmatter from 'remark-frontmatter';
import remarkGfm from 'remark-gfm';
import remarkMessageControl from 'remark-message-control';
import remarkParse from 'remark-parse';
import remarkRetext from 'remark-retext';
import retextEnglish from 'retext-english';
import { defineRule, type FileContext } from 'skill-map-host/sdk';
import { type Processor, unified } from 'unified';
import { isRecord } from '../../sdk/internal/values.ts';
import {
  defaultExportOf,
  type Installed,
  isDictionary,
  isMarkdown,
  perConfiguration,
  warnOfMissing,
} from '../shared/installed.ts';
import { toRuleId } from '../shared/reports.ts';
import { type Attached, configuredPlugins, optionsFor, pluginsOf, reportMessages } from '../shared/unified.ts';

const ruleSetOf = ({ name }: Attached) => toRuleId(`retext-${name}`);

export function createRule({ version, packages }: Installed) {
  const dictionary = packages.find(isDictionary);
  const plugins = pluginsOf(packages.filter((installed) => !isDictionary(installed)));
  const ruleSets = plugins.map(ruleSetOf);

  const processorFor = perConfiguration((ctx: FileContext) => {
    const configured = configuredPlugins(ctx);
    const held = new Set(['english', ...plugins.flatMap(({ name, from }) => [name, from])]);
    warnOfMissing(
      ctx,
      [...configured].flatMap(([name, options]) => (held.has(name) || options === false ? [] : name)),
    );
    const prose = unified().use(retextEnglish);
    for (const attached of plugins) {
      const given = optionsFor(attached, configured, ctx.ruleOptions[ruleSetOf(attached)]);
      // A dictionary is a package, so no configuration file can hold one.
      const needsDictionary = attached.name === 'spell' && dictionary && given !== false;
      const options = needsDictionary
        ? { ...(isRecord(given) && given), dictionary: defaultExportOf(dictionary) }
        : given;
      prose.use(attached.plugin, ...(options === undefined ? [] : [options]));
    }
    // retext has no comments of its own. These are remark's, under the name `lint`, `retext` or a package's.
    const controls = [
      ...['lint', 'retext'].map((name) => ({ name, source: ruleSets })),
      ...ruleSets.map((name) => ({ name, source: [name] })),
    ];
    const processor = unified()
      .use(remarkParse)
      .use(remarkFrontmatter, ['yaml', 'toml'])
      .use(remarkGfm)
      .use(remarkRetext, prose as unknown as Processor<never>);
    for (const control of controls) processor.use(() => remarkMessageControl(control));
    return processor.freeze() as unknown as Processor;
  });

  return defineRule({
    id: 'retext',
    version,
    description: `The rules of ${packages.map(({ name }) => name).join(', ')}.`,
    emitsRuleIds: [...new Set(['retext', ...ruleSets])],
    configFiles: ['', '.json', '.yaml', '.yml', '.js', '.cjs', '.mjs'].map((ending) => `.retextrc${ending}`),
    async checkFile(ctx) {
      if (isMarkdown(ctx)) await reportMessages(ctx, processorFor(ctx), 'retext');
    },
  });
}
