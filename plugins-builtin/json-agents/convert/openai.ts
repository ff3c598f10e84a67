// An assistant of OpenAI's Assistants API, or the request that creates one.
import { type Fields, type Manifest, type Tool, textAt } from '../manifest.ts';
import { anyObject, listOf, open, text, textOrNull, withOneOf } from '../schema/build.ts';
import type { Conversion, Format } from './conversion.ts';
import { keptAs, newManifest, readAs, toJson } from './documents.ts';
import { carryName, fileStem, toolId } from './naming.ts';
import { functionName, toolWriter, withIds } from './tools.ts';

type AssistantTool = Fields & {
  type: string;
  function?: Fields & { name: string; description?: string; parameters?: Fields };
};
type Assistant = Fields &
  Partial<Record<'name' | 'description' | 'instructions', string | null>> & { tools?: AssistantTool[] };

const FUNCTION = open({ description: text, parameters: anyObject }, { name: text });
const ASSISTANT = withOneOf(
  ['model', 'instructions'],
  open({
    name: textOrNull,
    description: textOrNull,
    instructions: textOrNull,
    tools: listOf(open({ function: FUNCTION }, { type: text })),
  }),
);

const LONGEST = { name: 256, description: 512, instructions: 256_000 };
const MOST_TOOLS = 128;

export const openai: Format = {
  read(input, conversion) {
    const { name, description, instructions, tools, ...own } = readAs<Assistant>(
      input,
      'an OpenAI assistant',
      () => ASSISTANT,
    );
    return {
      ...newManifest({ name: name || fileStem(input.path), description }, conversion),
      tools: tools && withIds(tools.map((tool, index) => readTool(tool, index, conversion))),
      extensions: keptAs('openai', own),
      'x-instructions': instructions ?? undefined,
    };
  },

  write(manifest, conversion) {
    const own = conversion.carryFields(manifest, 'extensions', 'openai');
    const cut = (key: keyof typeof LONGEST, value: string | undefined) => {
      if (value && value.length > LONGEST[key]) conversion.drop(`the ${key} after ${LONGEST[key]} characters`);
      return value?.slice(0, LONGEST[key]).toWellFormed();
    };
    return toJson({
      ...own,
      name: cut('name', carryName(manifest, conversion)),
      description: cut('description', conversion.carryText(manifest, 'agent', 'description')),
      model: conversion.model(own.model),
      instructions: cut('instructions', conversion.carryText(manifest, 'x-instructions')),
      tools: writeTools(manifest, conversion),
    });
  },
};

/** A tool that OpenAI runs itself, such as `file_search`, is a plugin. */
function readTool(tool: AssistantTool, index: number, conversion: Conversion): Omit<Tool, 'id'> {
  const { type, function: definition, ...others } = tool;
  if (!definition) return { name: type, type: 'plugin', metadata: keptAs('openai', tool) };
  for (const key of Object.keys(others)) conversion.drop(`tools.${index}.${key}`);
  const { name, description, parameters, ...rest } = definition;
  return { name, description, type: 'function', input_schema: parameters, metadata: keptAs('openai', rest) };
}

function writeTools(manifest: Manifest, conversion: Conversion): Fields[] {
  const write = toolWriter(manifest, conversion, { format: 'openai', type: 'function', fit: functionName });
  return (manifest.tools ?? []).slice(0, MOST_TOOLS).map((tool, index) => {
    if (tool.type === 'plugin' && textAt(tool, 'metadata', 'openai', 'type') === tool.name) {
      for (const key of ['name', 'type']) conversion.carry('tools', index, key);
      if (tool.id === toolId(tool.name)) conversion.carry('tools', index, 'id');
      return conversion.carryFields(manifest, 'tools', index, 'metadata', 'openai');
    }
    const { own, ...definition } = write(tool, index);
    return { type: 'function', function: { ...own, ...definition } };
  });
}
