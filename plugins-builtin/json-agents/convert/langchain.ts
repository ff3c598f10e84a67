// A list of LangChain's `StructuredToolParams`, with JSON Schemas. Python calls the schema `args_schema`.
import type { Fields } from '../manifest.ts';
import { anyObject, listOf, open, text, withOneOf } from '../schema/build.ts';
import type { Format } from './conversion.ts';
import { keptAs, newManifest, readAs, toJson } from './documents.ts';
import { fileStem } from './naming.ts';
import { functionName, toolWriter, withIds } from './tools.ts';

type Definition = Fields & { name: string; description?: string; schema?: Fields; args_schema?: Fields };

const TOOLS = listOf(
  withOneOf(
    ['schema', 'args_schema'],
    open({ description: text, schema: anyObject, args_schema: anyObject }, { name: text }),
  ),
);
const WRAPPED = open({}, { tools: TOOLS });

export const langchain: Format = {
  read(input, conversion) {
    const document = readAs<Definition[] | { tools: Definition[] }>(input, 'a list of LangChain tools', (value) =>
      Array.isArray(value) ? TOOLS : WRAPPED,
    );
    const { tools, ...others } = Array.isArray(document) ? { tools: document } : document;
    for (const key of Object.keys(others)) conversion.drop(key);
    return {
      ...newManifest({ name: fileStem(input.path) }, conversion),
      tools: withIds(
        tools.map(({ name, description, schema, args_schema, ...rest }) => ({
          name,
          description,
          type: 'function',
          input_schema: schema ?? args_schema,
          metadata: keptAs('langchain', { ...rest, args_schema: schema && args_schema }),
        })),
      ),
    };
  },

  write(manifest, conversion) {
    const write = toolWriter(manifest, conversion, { format: 'langchain', type: 'function', fit: functionName });
    return toJson(
      (manifest.tools ?? [])
        .map(write)
        .map(({ own, parameters, ...tool }) => ({ ...own, ...tool, schema: parameters })),
    );
  },
};
