import { isRecord } from '../../../sdk/internal/values.ts';
import type { Finding } from '../finding.ts';
import { listAt } from '../manifest.ts';
import { checkSchema } from '../schema/check.ts';
import { MANIFEST, PROFILE_SECTIONS } from '../schema/manifest.ts';

function profilesOf(manifest: Record<string, unknown>) {
  return Object.entries(PROFILE_SECTIONS).map(([name, sections]) => ({
    name,
    sections,
    isDeclared: listAt(manifest, 'profiles').includes(name),
    present: sections.find((section) => Object.hasOwn(manifest, section)),
  }));
}

/** Finds something exactly when the published schema does. */
export function checkManifestSchema(manifest: unknown): Finding[] {
  return [...checkSchema(MANIFEST, manifest), ...(isRecord(manifest) ? missingSections(manifest) : [])];
}

function missingSections(manifest: Record<string, unknown>): Finding[] {
  const profiles = profilesOf(manifest);
  const lacking = profiles.filter(({ present }) => !present);
  // The prose takes no `profiles` to mean `core`. The normative schema takes it to mean all four.
  if (manifest.profiles === undefined && lacking.length > 0) {
    const used = ['core', ...profiles.flatMap(({ name, present }) => (present ? name : []))];
    const message = 'without `profiles`, the published schema asks for the sections of every profile';
    return [{ rule: 'agents-schema', keys: [], message, fix: `Add \`"profiles": ${JSON.stringify(used)}\`.` }];
  }
  return lacking
    .filter(({ isDeclared }) => isDeclared)
    .map(({ name, sections }) => ({
      rule: 'agents-schema',
      keys: ['profiles', listAt(manifest, 'profiles').indexOf(name)],
      message: `the ${name} profile needs \`${sections.join('` or `')}\``,
      fix: 'Add the section, or remove the profile.',
    }));
}

export function checkProfiles(manifest: unknown): Finding[] {
  if (!isRecord(manifest) || !Array.isArray(manifest.profiles)) return [];
  const undeclared = (name: string, section: string): Finding => ({
    rule: 'agents-profile',
    keys: [section],
    message: `\`${section}\` belongs to the ${name} profile, which is not declared`,
    fix: `Add "${name}" to \`profiles\`.`,
  });
  return [
    ...(manifest.profiles.includes('core') ? [] : [undeclared('core', 'agent')]),
    ...profilesOf(manifest).flatMap(({ name, present, isDeclared }) =>
      present && !isDeclared ? undeclared(name, present) : [],
    ),
  ];
}
