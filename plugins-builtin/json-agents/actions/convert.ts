import { defineAction } from 'skill-map-host/sdk';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { agents, agentsYaml } from '../convert/agents.ts';
import { readTeam } from '../convert/autogen/read.ts';
import { writeTeam } from '../convert/autogen/write.ts';
import { claude } from '../convert/claude.ts';
import { Conversion, type Format } from '../convert/conversion.ts';
import { langchain } from '../convert/langchain.ts';
import { mcp } from '../convert/mcp.ts';
import { openai } from '../convert/openai.ts';
import { withoutSecrets } from '../convert/secrets.ts';
import { textAt } from '../manifest.ts';
import { orRefused, Refusal } from '../refusal.ts';
import type { Reports } from '../reports.ts';

const autogen: Format = { read: readTeam, write: writeTeam };
const FORMATS = new Map(Object.entries({ agents, 'agents-yaml': agentsYaml, claude, mcp, openai, langchain, autogen }));

export default defineAction({
  id: 'convert',
  version: '1.0.0',
  description: 'Converts `from` one format `to` another by way of a manifest, and lists what was dropped.',
  mode: 'deterministic',
  reportSchemaRef: 'schemas/report.json',
  run: ({ node, body, args }) =>
    orRefused((): Reports['convert'] => {
      const [from, to] = [formatNamed(args.from), formatNamed(args.to)];
      const conversion = new Conversion({ id: textAt(args, 'id'), model: textAt(args, 'model') });
      const read = from.read({ path: node.path, frontmatter: node.frontmatter ?? {}, body }, conversion);
      const manifest = from.read === agents.read ? read : withoutSecrets(read, conversion);
      const output = to.write(manifest, conversion);
      return { output, dropped: conversion.droppedFrom(manifest), notes: conversion.notes };
    }),
});

function formatNamed(name: unknown = 'agents'): Format {
  const format = FORMATS.get(name === 'json-agents' ? 'agents' : String(name));
  if (format) return format;
  const fix = didYouMean(String(name), FORMATS.keys()) ?? `The formats are ${[...FORMATS.keys()].join(', ')}.`;
  throw new Refusal('unknown-format', `There is no format \`${name}\`.`, fix);
}
