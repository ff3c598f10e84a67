// Runs the actions of the json-agents plugin on files that need not be in any scan.
import type { Refused, Reports } from '../../../../plugins-builtin/json-agents/reports.ts';
import type { Node } from '../../../../spec/index.ts';
import { EXIT, SmError } from '../../../errors.ts';
import type { Project } from '../../../project/project.ts';
import { enabledExtensions } from '../../../runtime/plugin.ts';
import { PluginRun } from '../../../runtime/run.ts';
import { sizeOf } from '../../../scan/node-facts.ts';
import { sha256 } from '../../../text/hash.ts';

const PLUGIN = 'json-agents';

export interface Subject {
  path: string;
  body: string;
  frontmatter?: Record<string, unknown>;
}

export async function runAction<Name extends keyof Reports>(
  project: Project,
  name: Name,
  subject: Subject,
  args: Record<string, unknown>,
): Promise<Reports[Name]> {
  const id = `${PLUGIN}/${name}`;
  const action = enabledExtensions(await project.plugins(), 'action').find((candidate) => candidate.id === id);
  if (!action) {
    const fix = `Run \`sm plugins enable ${PLUGIN}\`, and leave out --no-built-ins.`;
    throw new SmError('plugin-disabled', `\`sm agents\` needs the ${PLUGIN} plugin, which is off.`, { fix });
  }
  const input = { node: toNode(subject), body: subject.body, bodyLine: 1, args };
  const outcome = await new PluginRun(project).call(action, 'run', { input, node: subject.path });
  if (!outcome.ok) throw new SmError('plugin-failed', `${id} failed on ${subject.path} (${outcome.reason}).`);
  const report = outcome.value as Reports[Name] | Refused;
  if (!('error' in report)) return report;
  const { code, message, fix } = report.error;
  throw new SmError(code, message, { fix, exitCode: code === 'not-found' ? EXIT.notFound : EXIT.error });
}

function toNode({ path, body, frontmatter = {} }: Subject): Node {
  return {
    path,
    kind: 'file',
    provider: PLUGIN,
    frontmatter,
    bodyHash: sha256(body),
    frontmatterHash: sha256(JSON.stringify(frontmatter)),
    bytes: sizeOf(0, Buffer.byteLength(body)),
    linksOutCount: 0,
    linksInCount: 0,
    externalRefsCount: 0,
  };
}
