import { defineExtractor, type ExtractorContext } from 'skill-map-host/sdk';
import { BUILT_IN_COMMANDS as GEMINI_COMMANDS } from '../gemini/facts.ts';
import { byName, findMentions, isReliedOn, type Mention, triggerOf } from '../shared/mentions.ts';
import { folderOf, isReadme } from '../shared/names.ts';
import { BUILT_IN_COMMANDS } from './facts.ts';

const NAME = String.raw`[\p{L}][\p{L}\p{N}_-]{0,100}(?::[\p{L}\p{N}][\p{L}\p{N}_-]{0,100}){0,5}`;
/** After a space or an opening mark, which rules out `and/or`, `</div>` and URLs; and not the start of a longer path. */
const IN_PROSE = new RegExp(
  String.raw`/(?<=(?:^|[\s("'“‘*_|[\x60])/)(?<!\]\(/)${NAME}(?![\p{L}\p{N}_/=?{<-]|[.:][\p{L}\p{N}{<*])`,
  'gu',
);
const IN_CODE = new RegExp(`^/${NAME}(?= |$)`, 'u');

/** Korean and Japanese join one to the word before it. */
const PARTICLE = /(?<=[a-z\d])[\p{Script=Hangul}\p{Script=Hiragana}].*/u;
const HOST_COMMANDS = new Set([...BUILT_IN_COMMANDS, ...GEMINI_COMMANDS, 'skill-creator']);
const HTTP_METHOD = /\b(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)[\s`*|]+$/;
const ROUTE_BEFORE = /\b(endpoint|route)s?\W{1,4}(e\.g\.\W{1,3})?$/i;
const NOT_A_COMMAND_AFTER =
  /^[`*"']*\s+(endpoint|route|path|director|folder|dir\b|url|page|prefix|flag|mount|partition|volume|API)/i;
const IN_TABLE_OF_ROUTES = /^[`* ]*\| *`?(GET|POST|PUT|PATCH|DELETE)\b/;
const SYSTEM_FOLDER = /^\/(api|app|bin|boot|data|dev|etc|home|lib|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr|var)$/;
/** At the start of a sentence, which rules out "do not run", "people run" and "in another tool, run". */
const ORDER_BEFORE =
  /(^|[\n.:;!?]|\b(then|first))[\s*-]*(run|re-?run|invoke|execute|type|(?<isWeak>use|try))(\s+the)?:?[\s`*"']+$/i;

export default defineExtractor({
  id: 'slash',
  version: '1.0.0',
  description: 'Finds `/command` invocations.',
  emitsLinkKinds: ['invokes'],
  defaultConfidence: 'medium',
  scope: 'body',
  extract(ctx) {
    for (const found of findMentions(ctx, IN_PROSE, IN_CODE)) {
      const mention = { ...found, text: found.text.replace(PARTICLE, '') };
      if (mention.text !== found.text)
        ctx.emitLink({
          target: found.text,
          kind: 'invokes',
          trigger: triggerOf(found.text),
          location: ctx.locate(found.offset),
          lookup: { by: 'name', ifMissing: 'drop' },
        });
      const ifMissing = judge(mention, ctx);
      if (!ifMissing) continue;
      const { text, offset } = mention;
      const confidence = ifMissing === 'report' || text.includes(':') ? 'high' : 'medium';
      ctx.emitLink({
        target: text,
        kind: 'invokes',
        confidence,
        trigger: triggerOf(text),
        location: ctx.locate(offset),
        lookup: { ...byName(ctx, ifMissing), ...workflowsFor(text, ctx) },
      });
    }
  },
});

/** A workflow is a script, and so no node, that answers to its name as a command does. */
function workflowsFor(name: string, { roots: { plugin, project = '' } }: ExtractorContext) {
  const [script, namespace] = name.slice(1).split(':').reverse();
  const scriptIn = (home: string) => `${home}/workflows/${script}.js`;
  // A marketplace keeps its plugins side by side, each in a folder of its name.
  const ofNeighbour = plugin && namespace ? [scriptIn(`${folderOf(plugin)}/${namespace}`)] : undefined;
  return { orPath: scriptIn(plugin ?? `${project}/.claude`), orFiles: ofNeighbour };
}

/** What the words around it say. Undefined for what is surely not a command. */
function judge({ text, offset }: Mention, ctx: ExtractorContext): 'report' | 'report-if-similar' | 'drop' | undefined {
  const { body } = ctx;
  const before = body.slice(Math.max(0, offset - 40), offset);
  const after = body.slice(offset + text.length, offset + text.length + 40);
  if (HTTP_METHOD.test(before) || ROUTE_BEFORE.test(before)) return undefined;
  if (NOT_A_COMMAND_AFTER.test(after) || IN_TABLE_OF_ROUTES.test(after)) return undefined;
  if (HOST_COMMANDS.has(text.slice(1)) || SYSTEM_FOLDER.test(text) || text.startsWith('/mcp__')) return 'drop';
  if (!isReliedOn(ctx, text, offset)) return 'drop';
  // What is shipped to other people may name whatever they have installed, and so may another's namespace.
  const { plugin, skill, project } = ctx.roots;
  if (text.includes(':') || plugin !== undefined || (skill !== undefined && project === undefined))
    return 'report-if-similar';
  // The README of one part of a project tells of that program, whose commands are in its code.
  if (isReadme(ctx.node.path) && !/^(\.claude(\/.*)?)?$/.test(folderOf(ctx.node.path))) return 'report-if-similar';
  const order = ORDER_BEFORE.exec(before);
  // "Use /users for the list" is as likely a route, so "use" counts only for a name shaped like a command's.
  return order && (!order.groups?.isWeak || text.includes('-')) ? 'report' : 'report-if-similar';
}
