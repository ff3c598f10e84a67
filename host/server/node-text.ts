// Threat: a database that came with a clone lists `../id_rsa` or `.env` as a node, or a node has since become a link to one.
import type { Node } from '../../spec/index.ts';
import { causeOf } from '../errors.ts';
import { ProjectFiles } from '../files/project-files.ts';
import type { Project } from '../project/project.ts';
import { scanRoots } from '../project/roots.ts';
import { shownText } from '../runtime/confidential.ts';
import { enabledExtensions } from '../runtime/plugin.ts';
import { isMarkdown, isOffered } from '../scan/classify.ts';
import { bodyOf } from '../scan/graph-access.ts';
import { isUnder, joinPath } from '../text/paths.ts';

/** The file is `head` and then `body`. Both are null if it is gone or may not be read. */
export interface NodeText {
  head: string | null;
  body: string | null;
}

export async function readNodeText(project: Project, node: Node): Promise<NodeText> {
  try {
    const whole = shownText(node, await readIfScannable(project, node));
    const body = bodyOf(node.path, whole).text;
    return { head: whole.slice(0, whole.length - body.length), body };
  } catch (error) {
    project.report('info', `${node.path} is not served: ${causeOf(error)}`);
    return { head: null, body: null };
  }
}

async function readIfScannable(project: Project, { path, provider }: Node): Promise<string> {
  const { layout, config, report } = project;
  const plugins = await project.plugins();
  const roots = scanRoots(project, plugins, []);
  const files = new ProjectFiles(layout.root, config.settings, report, layout.scope === 'global' ? roots : []);
  const real = files.realPath(path);
  if (real === undefined || path !== joinPath(path) || !roots.some((root) => isUnder(path, root)))
    throw new Error('it is not a file in the scanned folders');

  const owners = enabledExtensions(plugins, 'provider').filter(({ metadata }) => metadata.id === provider);
  const couldBeNode = (name: string) => isMarkdown(name) || owners.some((owner) => isOffered(owner, name));
  if (!couldBeNode(path) || !couldBeNode(real)) throw new Error('no scan would take such a file for a node');
  return files.read(path);
}
