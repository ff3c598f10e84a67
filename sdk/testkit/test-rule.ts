import type { Issue, Severity } from '../../spec/index.ts';
import { pathOf, withHost } from './host-process.ts';
import { type PluginFolder, type SandboxOptions, setupOf } from './options.ts';
import type { ProjectFiles } from './protocol.ts';

export interface ValidCase {
  name?: string;
  files: ProjectFiles;
  /** Merged into `ctx.config`, as a rule's `options` in the settings are. */
  options?: Record<string, unknown>;
}

/** Only what is stated is compared. */
export interface ExpectedIssue {
  path?: string;
  line?: number;
  column?: number;
  severity?: Severity;
  message?: string | RegExp;
}

export interface InvalidCase extends ValidCase {
  /** How many issues, or each of them in order of path and line. */
  issues: number | ExpectedIssue[];
}

/** The `files` here are in every case's project. */
export interface RuleTable extends Omit<SandboxOptions, 'allowFailures'> {
  valid?: ValidCase[];
  invalid?: InvalidCase[];
}

/** Scans each case as a project of its own, in the real sandbox. Throws one error that lists every case that failed. */
export async function testRule(folder: PluginFolder, ruleId: string, table: RuleTable): Promise<void> {
  const { valid = [], invalid = [], ...shared } = table;
  const cases = [
    ...valid.map((given, index) => ({ ...given, issues: 0, place: `valid[${index}]` })),
    ...invalid.map((given, index) => ({ ...given, place: `invalid[${index}]` })),
  ];
  if (cases.length === 0) throw new TypeError('The table has no `valid` or `invalid` case.');
  const empty = invalid.findIndex(({ issues }) => !countOf(issues));
  if (empty >= 0) throw new TypeError(`invalid[${empty}] must expect at least one issue in \`issues\`.`);
  const fileless = cases.find(({ files }) => Object.keys(files ?? {}).length === 0);
  if (fileless) throw new TypeError(`${fileless.place} has no \`files\`.`);

  const dir = pathOf(folder);
  const failures: string[] = [];
  await withHost(shared, async (host) => {
    for (const { place, name, files, options, issues: expected } of cases) {
      const label = name ? `${place} (${name})` : place;
      const setup = {
        ...setupOf(shared),
        files: { ...shared.files, ...files },
        config: { ...shared.config, ...options },
      };
      const { id, ruleIds } = await host.call('open', dir, setup);
      if (!ruleIds.includes(ruleId))
        throw new Error(
          `${id} has no rule \`${ruleId}\` that runs in a scan. It has: ${ruleIds.join(', ') || 'none'}.`,
        );
      const { issues } = await host.call('scan').catch((error: Error) => {
        error.stack = error.stack?.replace('Error: ', () => `Error: ${label}: `);
        throw Object.assign(error, { message: `${label}: ${error.message}` });
      });
      const found = issues.filter((issue) => issue.ruleId === ruleId && issue.data?.plugin === id).map(describe);
      const faults = compare(found, expected);
      const listed = found.map(({ path, line, message }) => `found ${path}${line ? `:${line}` : ''}: ${message}`);
      if (faults.length > 0) failures.push([label, ...faults, ...listed].join('\n  '));
    }
  });
  if (failures.length > 0)
    throw new Error(`${failures.length} of ${cases.length} cases failed for ${ruleId}:\n${failures.join('\n')}`);
}

function countOf(expected: InvalidCase['issues']): number {
  return Array.isArray(expected) ? expected.length : expected;
}

function describe({ nodeIds: [path], data, severity, message }: Issue) {
  return { path, line: data?.line, column: data?.column, severity, message };
}

function compare(found: Record<string, unknown>[], expected: InvalidCase['issues']): string[] {
  const count = countOf(expected);
  if (found.length !== count) return [`expected ${count} issue${count === 1 ? '' : 's'}, not ${found.length}`];
  return (Array.isArray(expected) ? expected : []).flatMap((wanted, index) =>
    Object.entries(wanted).flatMap(([key, value]) => {
      const issue = found[index] ?? {};
      if (!Object.hasOwn(issue, key)) return `issues[${index}].${key} is not one of ${Object.keys(issue).join(', ')}`;
      const matches = value instanceof RegExp ? String(issue[key]).search(value) >= 0 : issue[key] === value;
      const shown = value instanceof RegExp ? value : JSON.stringify(value);
      return matches ? [] : `expected issues[${index}].${key} to be ${shown}, not ${JSON.stringify(issue[key])}`;
    }),
  );
}
