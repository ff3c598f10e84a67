import { defineExtractor, type ExtractorContext } from 'skill-map-host/sdk';
import { BUILT_IN_COMMANDS as GEMINI_COMMANDS } from '../gemini/facts.ts';
import { findMentions, isHistory, type Mention, triggerOf } from '../shared/mentions.ts';
import { BUILT_IN_COMMANDS } from './facts.ts';

const NAME = String.raw`[\p{L}][\p{L}\p{N}_-]{0,100}(?::[\p{L}\p{N}][\p{L}\p{N}_-]{0,100}){0,5}`;
/** After a space or an opening mark, which rules out `and/or`, `</div>` and URLs; and not the start of a longer path. */
const IN_PROSE = new RegExp(
  String.raw`/(?<=(?:^|[\s("'“‘*_|[\x60])/)(?<!\]\(/)${NAME}(?![\p{L}\p{N}_/=?{<-]|[.:][\p{L}\p{N}{<*])`,
  'gu',
);
const IN_CODE = new RegExp(`^/${NAME}(?= |$)`, 'u');

const HOST_COMMANDS = new Set([...BUILT_IN_COMMANDS, ...GEMINI_COMMANDS]);
const HTTP_METHOD = /\b(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS)[\s`*]+$/;
const NOT_A_COMMAND_AFTER =
  /^[`*"']*\s+(endpoint|route|path|director|folder|dir\b|url|page|prefix|flag|mount|partition|volume|API)/i;
const SYSTEM_FOLDER = /^\/(api|app|bin|boot|data|dev|etc|home|lib|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr|var)$/;
const COMMAND_BEFORE =
  /\b(run|runs|running|re-?run|invoke|invokes|invoking|execute|type|slash command)(\s+the)?:?[\s`*"']+$/i;
const USE_BEFORE = /\b(use|try)[\s`*"']+$/i;
const COMMAND_AFTER = /^[`*"']*\s+(slash )?(command|skill)\b/i;

export default defineExtractor({
  id: 'slash',
  version: '1.0.0',
  description: 'Finds `/command` invocations.',
  emitsLinkKinds: ['invokes'],
  defaultConfidence: 'medium',
  scope: 'body',
  extract(ctx) {
    for (const mention of findMentions(ctx, IN_PROSE, IN_CODE)) {
      const ifMissing = judge(mention, ctx.body);
      if (!ifMissing) continue;
      const { text, offset } = mention;
      const confidence = ifMissing === 'report' || text.includes(':') ? 'high' : 'medium';
      ctx.emitLink({
        target: text,
        kind: 'invokes',
        confidence,
        trigger: triggerOf(text),
        location: ctx.locate(offset),
        lookup: { by: 'name', ifMissing: isHistory(ctx.node) ? 'drop' : ifMissing, orPath: workflowFor(text, ctx) },
      });
    }
  },
});

/** A workflow is a script, and so no node, that answers to its name as a command does. */
function workflowFor(name: string, { roots: { plugin, project = '' } }: ExtractorContext): string {
  return `${plugin ?? `${project}/.claude`}/workflows/${name.split(/[/:]/).at(-1)}.js`;
}

/** What the words around it say. Undefined for what is surely not a command. */
function judge({ text, offset }: Mention, body: string): 'report' | 'report-if-similar' | 'drop' | undefined {
  const before = body.slice(Math.max(0, offset - 40), offset);
  const after = body.slice(offset + text.length, offset + text.length + 40);
  if (HTTP_METHOD.test(before) || NOT_A_COMMAND_AFTER.test(after)) return undefined;
  if (HOST_COMMANDS.has(text.slice(1)) || SYSTEM_FOLDER.test(text) || text.startsWith('/mcp__')) return 'drop';
  // "Use /users for the list" is as likely a route, so "use" counts only for a name shaped like a command's.
  const isMeant =
    COMMAND_BEFORE.test(before) || COMMAND_AFTER.test(after) || (USE_BEFORE.test(before) && /[:-]/.test(text));
  return isMeant ? 'report' : 'report-if-similar';
}
