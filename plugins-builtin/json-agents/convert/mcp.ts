// The result of the Model Context Protocol's `tools/list`.
import { isRecord } from '../../../sdk/internal/values.ts';
import type { Fields } from '../manifest.ts';
import { anyObject, listOf, open, text } from '../schema/build.ts';
import type { Format } from './conversion.ts';
import { keptAs, newManifest, readAs, toJson } from './documents.ts';
import { fileStem } from './naming.ts';
import { toolWriter, withIds } from './tools.ts';

type McpTool = Fields & { name: string; description?: string; inputSchema: Fields; outputSchema?: Fields };
type Listing = Fields & { tools: McpTool[] };

const TOOLS = listOf(open({ description: text, outputSchema: anyObject }, { name: text, inputSchema: anyObject }));
const LISTING = open({}, { tools: TOOLS });
const RESPONSE = open({}, { result: LISTING });

const isResponse = (value: unknown): value is { result: Listing } => isRecord(value) && 'result' in value;
const fit = (name: string) => name.replace(/[^\w.-]+/g, '_').slice(0, 128) || 'tool';

export const mcp: Format = {
  read(input, conversion) {
    const document = readAs<McpTool[] | Listing | { result: Listing }>(input, 'an MCP tool list', (value) =>
      Array.isArray(value) ? TOOLS : isResponse(value) ? RESPONSE : LISTING,
    );
    const listing: Listing = Array.isArray(document)
      ? { tools: document }
      : isResponse(document)
        ? document.result
        : document;
    const { tools, nextCursor, ...own } = listing;
    if (nextCursor !== undefined) conversion.drop('nextCursor (the server has more tools than this page)');
    return {
      ...newManifest({ name: fileStem(input.path) }, conversion),
      tools: withIds(
        tools.map(({ name, description, inputSchema, outputSchema, ...rest }) => ({
          name,
          description,
          type: 'mcp',
          input_schema: inputSchema,
          output_schema: outputSchema,
          metadata: keptAs('mcp', rest),
        })),
      ),
      extensions: keptAs('mcp', own),
    };
  },

  write(manifest, conversion) {
    const write = toolWriter(manifest, conversion, { format: 'mcp', type: 'mcp', fit });
    const tools = (manifest.tools ?? []).map((tool, index) => {
      const { name, description, parameters, own } = write(tool, index);
      // Many clients refuse a whole list over one output schema that is not an object's.
      const outputSchema = tool.output_schema?.type === 'object' ? tool.output_schema : undefined;
      if (outputSchema) conversion.carry('tools', index, 'output_schema');
      const title = own.title ?? (name === tool.name ? undefined : tool.name);
      return { ...own, name, title, description, inputSchema: parameters, outputSchema };
    });
    return toJson({ ...conversion.carryFields(manifest, 'extensions', 'mcp'), tools });
  },
};
