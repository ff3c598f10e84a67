import { defineRule, type ReportedIssue, type UnresolvedLink } from 'skill-map-host/sdk';
import { withCopiesQuiet } from '../../shared/copies.ts';
import { isFixture } from '../../shared/specimens.ts';
import { harmlessAmong } from './harmless/index.ts';
import { linkEditor } from './link-edits.ts';
import { seemingHeadingFinder } from './seeming-headings.ts';

const MESSAGES: Record<UnresolvedLink['missing'], (written: string) => string> = {
  file: (written) => `${written} does not exist`,
  heading: (written) => `${written} matches no heading`,
  name: (written) => `nothing answers to ${written}`,
};

const WEB_ADDRESS = /^([a-z\d-]+\.)+(com|org|net|io|dev|ai)(\/|$)/;
const MAIL_ADDRESS = /^[\w.+-]+@([a-z\d-]+\.)+(?!md$|png$|jpe?g$|svg$|gif$|webp$)[a-z]{2,}$/i;

export default defineRule({
  id: 'broken-ref',
  version: '1.0.0',
  description: 'A link points at a file, heading or name that does not exist.',
  defaultSeverity: 'warn',
  consumes: 'links',
  explanations: {
    'broken-ref': {
      help: 'An agent that is sent to a missing file or command goes on without it, or makes something up. Correct the link, or add its target. It is an error where a manifest needs the file, and a notice where nobody would follow the link.',
      fixes: 'A path in the wrong case, and a link whose target was renamed.',
      wrong: { 'CLAUDE.md': 'Follow [the style guide](docs/Style.md).\n', 'docs/style.md': '# Style\n' },
      right: { 'CLAUDE.md': 'Follow [the style guide](docs/style.md).\n', 'docs/style.md': '# Style\n' },
    },
  },
  async evaluate(ctx) {
    const all = ctx.unresolved.flatMap((broken) => {
      const link = ctx.links[broken.index];
      return link ? { ...broken, link } : [];
    });
    const harmless = await harmlessAmong(all, ctx);
    const editsFor = linkEditor(ctx);
    const seemingHeading = seemingHeadingFinder(ctx);
    const issues: ReportedIssue[] = [];
    for (const broken of all) {
      const { index, link, missing, written, suggestion, correction } = broken;
      const severity = harmless.has(broken) ? 'info' : broken.severity;
      const isMendable = correction && !isFixture(link.source);
      const edits = isMendable ? await editsFor(link, written.replace(/#.*/s, ''), correction.path) : undefined;
      const needsReason = missing === 'heading' && severity !== 'info' && !suggestion;
      const reason = needsReason && (await seemingHeading(link.target, written.slice(written.indexOf('#'))));
      issues.push({
        ...(severity && { severity }),
        nodeIds: [link.source],
        linkIndices: [index],
        message: MESSAGES[missing](written) + (reason ? `. ${reason}` : adviceFor(broken)),
        data: { target: written, missing, suggestion, edits },
      });
    }
    return withCopiesQuiet(issues, () => ctx.nodes);
  },
});

function adviceFor({ written, notLoaded, correction, suggestion = correction?.path }: UnresolvedLink): string {
  if (notLoaded) return `: ${notLoaded.path} does not load, because ${notLoaded.reason}`;
  if (correction?.cause === 'rename') return `. It was renamed to ${correction.path}.`;
  if (WEB_ADDRESS.test(written)) return `. Did you mean https://${written}?`;
  if (MAIL_ADDRESS.test(written) && !suggestion) return `. Did you mean mailto:${written}?`;
  return suggestion ? `. Did you mean ${suggestion}?` : '';
}
