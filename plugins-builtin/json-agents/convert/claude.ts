// A Claude Code subagent: Markdown whose body is the system prompt.
import { readList } from '../../shared/lists.ts';
import type { Manifest, Tool } from '../manifest.ts';
import { Refusal } from '../refusal.ts';
import type { Conversion, Format } from './conversion.ts';
import { keptAs, newManifest, toYaml } from './documents.ts';
import { carryName, namer, slugOf, toolId } from './naming.ts';
import { withIds } from './tools.ts';

const BUILT_IN_TOOL =
  /^(Agent|Bash|Edit|Glob|Grep|NotebookEdit|Read|Skill|Task|TodoWrite|WebFetch|WebSearch|Write)(\(|$)/;

const typeOf = (name: string) => (name.startsWith('mcp__') ? 'mcp' : 'system');

export const claude: Format = {
  read({ path, frontmatter, body }, conversion) {
    const { name, description, tools, ...own } = frontmatter;
    if (typeof name !== 'string' || typeof description !== 'string') {
      const fix = 'It must be a .md file whose frontmatter has `name` and `description` as text.';
      throw new Refusal('invalid-input', `${path} is not a Claude Code agent.`, fix);
    }
    const inherits = tools === undefined || tools === null;
    const names = readList(tools);
    if (inherits) conversion.note('the agent inherits every tool, so the manifest lists none');
    else if (typeof tools !== 'string' && !(Array.isArray(tools) && tools.length === names.length))
      conversion.drop('tools (the entries that are not names)');
    return {
      ...newManifest({ name, description }, conversion),
      tools: inherits ? undefined : withIds(names.map((tool) => ({ name: tool, type: typeOf(tool) }))),
      extensions: keptAs('claude', own),
      'x-instructions': body.trim() || undefined,
    };
  },

  write(manifest, conversion) {
    const name = namer(slugOf, conversion)(carryName(manifest, conversion));
    const description = conversion.carryText(manifest, 'agent', 'description') || manifest.agent.name;
    const instructions = conversion.carryText(manifest, 'x-instructions');
    if (instructions === undefined)
      conversion.note('the manifest has no `x-instructions`, so the prompt is its description');
    const stated = { name, description, tools: toolsOf(manifest, conversion) };
    const own = conversion.carryFields(manifest, 'extensions', 'claude');
    // What the manifest states comes first in the file, and wins.
    const frontmatter = { ...stated, ...own, ...stated, model: conversion.options.model ?? own.model };
    return `---\n${toYaml(frontmatter)}---\n\n${(instructions ?? description).trim()}\n`;
  },
};

/** An agent file can name the tools that Claude Code has, and cannot define others. With no list it gets them all. */
function toolsOf({ tools }: Manifest, conversion: Conversion): string | string[] | undefined {
  if (!tools) {
    conversion.note('the manifest has no `tools`, so the agent inherits every tool');
    return undefined;
  }
  const names = tools.flatMap((tool, index) => {
    if (!isKnownToClaude(tool)) return [];
    conversion.carry('tools', index, 'name');
    if (tool.id === toolId(tool.name)) conversion.carry('tools', index, 'id');
    if (tool.type === typeOf(tool.name)) conversion.carry('tools', index, 'type');
    return tool.name;
  });
  return names.length > 0 ? names.join(', ') : [];
}

function isKnownToClaude({ name, type }: Tool): boolean {
  const isOneName = readList(name)[0] === name;
  return isOneName && (type === 'system' || name.startsWith('mcp__') || BUILT_IN_TOOL.test(name));
}
