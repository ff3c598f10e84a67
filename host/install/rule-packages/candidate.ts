// A set of rule packages as the installer takes it: a plugin's folder, and a lock entry that can build it again.
import { SmError } from '../../errors.ts';
import { buildInfo } from '../../package-info.ts';
import type { LockEntry } from '../../plugins/lock-file.ts';
import type { Project } from '../../project/project.ts';
import { type Candidate, examinePackage } from '../candidate.ts';
import type { FetchRequest } from '../sources/source.ts';
import type { RuleSet } from './members.ts';
import { wrapRuleSet } from './wrap.ts';

/** The name of the first package that holds rules, or of the engine if its own rules were asked for. */
export function defaultIdOf({ family, members }: RuleSet): string {
  const { name } = members.find((member) => member.name === family.engineWithRules) ?? members[0];
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return (/^[a-z]/.test(words[0] ?? '') ? words : ['rules', ...words]).join('-');
}

export async function examineRuleSet(
  set: RuleSet,
  id: string,
  project: Project,
  request: FetchRequest,
  locked?: LockEntry,
): Promise<Candidate> {
  const { family, members } = set;
  // A policy is asked about each package that the user named, before any dependency is fetched.
  for (const { npmName: name, version, source, type, signature } of members) {
    const manifest = { id, version, specCompat: '^1.0.0', extensions: [] };
    const subject = { id, source: project.layout.scope, manifest, installedFrom: source };
    const { refusal } = await project.judge('plugin.install', subject, {
      package: { name, version, source, type, signature },
    });
    if (refusal) throw new SmError('policy-denied', refusal);
  }
  const { dir, tree } = await wrapRuleSet(set, id, request, locked?.rules?.dependencies);
  const joined = (key: 'source' | 'resolved') => members.map((member) => member[key]).join(' ');
  const weakest = members.find(({ signature }) => signature !== 'verified') ?? members[0];
  const fetched = {
    ...members[0],
    dir,
    source: joined('source'),
    resolved: joined('resolved'),
    integrity: null,
    signature: weakest.signature,
  };
  const candidate = await examinePackage(fetched, project, { isJudged: true });
  const packages = members.map(({ source, resolved, integrity }) => ({ source, resolved, integrity }));
  candidate.entry.rules = { family: family.id, builtBy: buildInfo().buildId, packages, dependencies: tree };
  return candidate;
}
