// What the formats that describe tools as functions have in common.
import type { Fields, Manifest, Tool } from '../manifest.ts';
import type { Conversion } from './conversion.ts';
import { namer, toolId } from './naming.ts';

export interface FunctionTool {
  name: string;
  description: string | undefined;
  parameters: Fields;
  /** What an earlier conversion from this format kept. */
  own: Fields;
}

/** The names that OpenAI accepts, and so those that LangChain can pass to it. */
export const functionName = (name: string) => name.replace(/[^\w-]+/g, '_').slice(0, 64) || 'tool';

/** `type` is what the way back would give the tools. */
export function toolWriter(
  manifest: Manifest,
  conversion: Conversion,
  target: { format: string; type: string; fit: (name: string) => string },
): (tool: Tool, index: number) => FunctionTool {
  const nameOf = namer(target.fit, conversion);
  return (tool, index) => {
    const name = nameOf(tool.name);
    for (const key of ['name', 'description', 'input_schema']) conversion.carry('tools', index, key);
    if (tool.id === toolId(name)) conversion.carry('tools', index, 'id');
    if (tool.type === target.type) conversion.carry('tools', index, 'type');
    const own = conversion.carryFields(manifest, 'tools', index, 'metadata', target.format);
    return { name, description: tool.description, parameters: parametersOf(tool, conversion), own };
  };
}

/** A function's arguments are always an object. */
function parametersOf({ name, input_schema: schema = { properties: {} } }: Tool, conversion: Conversion): Fields {
  if ((schema.type ?? 'object') === 'object') return { ...schema, type: 'object' };
  conversion.note(`the input of \`${name}\` is not an object, so it is the argument \`input\``);
  return { type: 'object', properties: { input: schema }, required: ['input'] };
}

/** Names may repeat in a list of tools, and ids may not. */
export function withIds(tools: Omit<Tool, 'id'>[]): Tool[] {
  const counts = new Map<string, number>();
  return tools.map((tool) => {
    const count = (counts.get(tool.name) ?? 0) + 1;
    counts.set(tool.name, count);
    return { id: toolId(tool.name) + (count > 1 ? `/${count}` : ''), ...tool };
  });
}
