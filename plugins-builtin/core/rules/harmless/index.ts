// What only the whole graph can tell of a broken link: that nobody need mend it, or not here.
import type { RuleContext } from 'skill-map-host/sdk';
import { once } from '../../../../sdk/internal/values.ts';
import { materialOf } from '../../../shared/readers.ts';
import {
  inCopiedPages,
  inExportedSkills,
  inFrozenSkills,
  inGatheredPages,
  inGeneratedDocs,
  inMirrors,
  inOthersFiles,
  inPagesFromPrograms,
  inSecondCopies,
  inStrayPages,
  inTranslations,
} from './copied.ts';
import { explainedElsewhere } from './explained.ts';
import { toCommandsElsewhere, toWhatDoesNotLoad, withOtherSeparators } from './names.ts';
import { asRoutes, inUnknownSites } from './routes.ts';
import type { BrokenLink } from './scene.ts';
import {
  intoAnotherCodeBase,
  intoSubmodules,
  notFollowedByAgents,
  toAnotherSkill,
  toBuiltFiles,
  toInstalledPackages,
  toOneMachine,
  toOuterSkill,
} from './targets.ts';

/** Each gives the links that it excuses. */
const EXCUSES = [
  inOthersFiles,
  toBuiltFiles,
  toInstalledPackages,
  toAnotherSkill,
  toOuterSkill,
  toOneMachine,
  asRoutes,
  inUnknownSites,
  inCopiedPages,
  inMirrors,
  inPagesFromPrograms,
  inStrayPages,
  inSecondCopies,
  inGatheredPages,
  inFrozenSkills,
  inTranslations,
  inExportedSkills,
  notFollowedByAgents,
  toWhatDoesNotLoad,
  withOtherSeparators,
  toCommandsElsewhere,
];

export async function harmlessAmong(broken: BrokenLink[], ctx: RuleContext): Promise<Set<BrokenLink>> {
  if (broken.length === 0) return new Set();
  const working = once(() => {
    const lost = new Set(broken.flatMap(({ index, missing }) => (missing === 'heading' ? [] : index)));
    return ctx.links.filter((_link, index) => !lost.has(index));
  });
  const missingFiles = broken.filter(({ missing }) => missing === 'file');
  const scene = { nodes: ctx.nodes, broken, missingFiles, material: materialOf(ctx.nodes), working };
  const harmless = new Set([
    ...EXCUSES.flatMap((excuse) => excuse(scene)),
    ...(await inGeneratedDocs(broken, ctx)),
    ...(await intoSubmodules(broken, ctx)),
    ...(await intoAnotherCodeBase(broken, ctx)),
  ]);
  const left = broken.filter((one) => one.severity === undefined && !harmless.has(one));
  return harmless.union(new Set(await explainedElsewhere(left, ctx)));
}
