// Sorts the packages that one command names into plugins: each family's rule packages become one.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import validVersion from 'semver/functions/valid.js';
import { attempt, isRecord } from '../../../sdk/internal/values.ts';
import { SmError } from '../../errors.ts';
import { readJsonFile } from '../../files/json-file.ts';
import { MANIFEST_FILE } from '../../plugins/discover.ts';
import { explainFailure, installFailure } from '../failures.ts';
import type { Fetched } from '../sources/source.ts';
import { type Family, families, familyOf, isCompanionOf } from './families.ts';
import { isPackageName } from './tree.ts';

/** A package that the user named. */
export interface Member extends Fetched {
  name: string;
  version: string;
  npmManifest: Record<string, unknown>;
}

export interface RuleSet {
  family: Family;
  /** At least one holds rules, and the first of those comes first. */
  members: [Member, ...Member[]];
}

export function isPlugin({ dir }: Fetched): boolean {
  return existsSync(join(dir, MANIFEST_FILE));
}

export function toMember(fetched: Fetched): Member {
  const npmManifest = attempt(() => readJsonFile(join(fetched.dir, 'package.json'))?.value);
  // A registry package is known by the name that it was fetched under, whatever its files claim.
  const name = fetched.npmName ?? (isRecord(npmManifest) && npmManifest.name);
  if (!isRecord(npmManifest) || typeof name !== 'string' || !isPackageName(name)) throw notAPlugin(fetched);
  return { ...fetched, name, version: validVersion(String(npmManifest.version)) ?? '0.0.0', npmManifest };
}

export function groupByFamily(members: Member[]): RuleSet[] {
  const twice = members.find((member, index) => members.findIndex(({ name }) => name === member.name) < index);
  if (twice) throw new SmError('usage', `${twice.name} is named twice.`);
  const sets = new Map<Family, RuleSet>();
  const companions: Member[] = [];
  for (const member of members) {
    const { keywords } = member.npmManifest;
    const family = familyOf(member.name, Array.isArray(keywords) ? keywords : []);
    if (!family) companions.push(member);
    else if (!sets.get(family)?.members.push(member)) sets.set(family, { family, members: [member] });
  }
  for (const member of companions) {
    const homes = [...sets.values()].filter(({ family }) => isCompanionOf(family, member.name));
    if (homes.length === 0)
      throw notAPlugin(
        member,
        families().find((family) => isCompanionOf(family, member.name)),
      );
    for (const home of homes) home.members.push(member);
  }
  return [...sets.values()];
}

function notAPlugin({ source }: Fetched, companionOf?: Family): SmError {
  const titles = families().map(({ title }) => title);
  const failure = companionOf
    ? installFailure(
        'not-a-plugin',
        `it holds no ${companionOf.title} rule`,
        'Name it in one command with a package that does.',
      )
    : installFailure(
        'not-a-plugin',
        `it is not a plugin: it has no ${MANIFEST_FILE}, and it is no rule package of ${titles.slice(0, -1).join(', ')} or ${titles.at(-1)}`,
        'Check that you named the right package.',
      );
  return explainFailure(failure, source);
}
