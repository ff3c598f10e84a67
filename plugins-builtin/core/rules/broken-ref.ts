import { defineRule, type UnresolvedLink } from 'skill-map-host/sdk';
import { isFixture } from '../../shared/specimens.ts';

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
  evaluate: (ctx) =>
    ctx.unresolved.map(({ index, missing, written, suggestion, notLoaded, severity }) => ({
      ...(severity && { severity }),
      ...(isFixture(ctx.links[index]?.source ?? '') && { severity: 'info' as const }),
      nodeIds: [ctx.links[index]?.source ?? ''],
      linkIndices: [index],
      message:
        MESSAGES[missing](written) +
        (notLoaded
          ? `: ${notLoaded.path} does not load, because ${notLoaded.reason}`
          : suggestion
            ? `. Did you mean ${suggestion}?`
            : ''),
      data: { target: written, missing, suggestion },
    })),
});
