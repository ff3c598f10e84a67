import { defineRule, type UnresolvedLink } from 'skill-map-host/sdk';
import { harmlessAmong } from './harmless-links.ts';

const MESSAGES: Record<UnresolvedLink['missing'], (written: string) => string> = {
  file: (written) => `${written} does not exist`,
  heading: (written) => `${written} matches no heading`,
  name: (written) => `nothing answers to ${written}`,
};

export default defineRule({
  id: 'broken-ref',
  version: '1.0.0',
  description: 'A link points at a file, heading or name that does not exist.',
  defaultSeverity: 'warn',
  consumes: 'links',
  evaluate(ctx) {
    const isHarmless = harmlessAmong(ctx);
    return ctx.unresolved.map((link) => {
      const { index, missing, written, suggestion, notLoaded } = link;
      const severity = isHarmless(link) ? 'info' : link.severity;
      const advice = notLoaded
        ? `: ${notLoaded.path} does not load, because ${notLoaded.reason}`
        : suggestion && `. Did you mean ${suggestion}?`;
      return {
        ...(severity && { severity }),
        nodeIds: [ctx.links[index]?.source ?? ''],
        linkIndices: [index],
        message: MESSAGES[missing](written) + (advice ?? ''),
        data: { target: written, missing, suggestion },
      };
    });
  },
});
