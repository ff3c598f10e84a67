// Gemini CLI refuses an agent for one tool that it does not know.
import type { ClaimProblem } from 'skill-map-host/sdk';
import { nearest } from '../../sdk/internal/suggest.ts';
import { readList } from '../shared/lists.ts';
import { OTHER_TOOL, TOOL_SYNONYMS, TOOLS, VERSION } from './facts.ts';

const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, '');

const isTool = (name: string) => TOOLS.includes(name) || OTHER_TOOL.test(name);

export function checkTools(tools: unknown[]): ClaimProblem[] {
  return tools.slice(0, 100).flatMap((tool, index): ClaimProblem[] => {
    const problem = { type: 'invalid', severity: 'error', key: ['tools', index] } satisfies Partial<ClaimProblem>;
    if (typeof tool !== 'string') return [{ ...problem, message: 'each item of `tools` must be a string' }];
    if (isTool(tool)) return [];
    // What follows a name may be a command line, and a suggestion without it would allow every command.
    if (!/^[\w.:*/-]{1,200}$/.test(tool))
      return [{ ...problem, message: 'an item of `tools` must be the name of one tool, with nothing after it' }];
    const meant = meantTool(tool);
    const message = `Gemini CLI ${VERSION} has no tool \`${tool}\``;
    if (meant) return [{ ...problem, message, fix: `Did you mean \`${meant}\`?` }];
    // A later release may have it.
    return [{ ...problem, message, severity: /^[a-z]+(_[a-z]+)*$/.test(tool) ? 'warn' : 'error' }];
  });
}

/** The YAML list that a string of tools was meant as. None if some tool would still be refused. */
export function asList(tools: string): string | undefined {
  const names = readList(tools.replace(/[[\]"']/g, ' ')).map((tool) => (isTool(tool) ? tool : meantTool(tool)));
  if (names.length === 0 || names.includes(undefined)) return undefined;
  return `[${names.map((name) => (/^\w+$/.test(name ?? '') ? name : JSON.stringify(name))).join(', ')}]`;
}

function meantTool(tool: string): string | undefined {
  if (tool.startsWith('mcp__')) return [tool.replaceAll('__', '_')].find((name) => OTHER_TOOL.test(name));
  if (Object.hasOwn(TOOL_SYNONYMS, plain(tool))) return TOOL_SYNONYMS[plain(tool)];
  return TOOLS.find((name) => plain(name) === plain(tool)) ?? nearest(tool, TOOLS, tool.length >= 12 ? 2 : 1);
}
