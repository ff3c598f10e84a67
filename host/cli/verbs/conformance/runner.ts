// Runs the spec's declarative cases, each in a new project with a home folder of its own.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isConformanceCase } from '../../../../spec/generated/conformance-case.js';
import type { ConformanceCase } from '../../../../spec/index.ts';
import { describeSchemaErrors } from '../../../../spec/validator.ts';
import { causeOf, SmError } from '../../../errors.ts';
import { readJsonFile } from '../../../files/json-file.ts';
import { STATE_FOLDER } from '../../../files/layout.ts';
import { PACKAGE_ROOT } from '../../../package-info.ts';
import { failureOf } from './assertions.ts';

export interface CaseResult {
  id: string;
  passed: boolean;
  failures: string[];
}

const OWN_SUITES = join(PACKAGE_ROOT, 'spec', 'conformance');

/** Folders by scope: `spec`, and `provider:<id>` for a folder `provider-<id>`. */
export function ownSuites(): Map<string, string> {
  return new Map(
    readdirSync(OWN_SUITES).map((name) => [name.replace(/^provider-/, 'provider:'), join(OWN_SUITES, name)]),
  );
}

/** A suite is a folder with `cases/` and `fixtures/`. */
export function runSuite(folder: string): CaseResult[] {
  const cases = join(folder, 'cases');
  const files = existsSync(cases) ? readdirSync(cases).filter((name) => name.endsWith('.json')) : [];
  if (files.length === 0) throw new SmError('suite-empty', `There are no cases in ${cases}.`);
  return files.sort().map((file) => {
    const testCase = readJsonFile(join(cases, file))?.value;
    if (!isConformanceCase(testCase))
      throw new SmError('case-invalid', `${join(cases, file)}: ${describeSchemaErrors(isConformanceCase.errors)}`);
    const scratch = mkdtempSync(join(tmpdir(), 'sm-conformance-'));
    let failures: string[];
    try {
      failures = runCase(testCase, join(folder, 'fixtures'), scratch);
    } catch (error) {
      failures = [causeOf(error)];
    }
    rmSync(scratch, { recursive: true, force: true });
    return { id: testCase.id, passed: failures.length === 0, failures };
  });
}

function runCase(
  { fixture, setup = {}, invoke, assertions }: ConformanceCase,
  fixtures: string,
  scratch: string,
): string[] {
  const cwd = join(scratch, 'project');
  mkdirSync(cwd);
  const env = {
    HOME: scratch,
    USERPROFILE: scratch,
    ...(setup.disableAllProviders && { SKILL_MAP_DISABLE_ALL_PROVIDERS: '1' }),
    ...(setup.disableAllExtractors && { SKILL_MAP_DISABLE_ALL_EXTRACTORS: '1' }),
    ...(setup.disableAllRules && { SKILL_MAP_DISABLE_ALL_RULES: '1' }),
  };
  const sm = (args: string[]) =>
    spawnSync(process.execPath, [join(PACKAGE_ROOT, 'dist', 'cli.js'), ...args], {
      cwd,
      env,
      encoding: 'utf8',
      timeout: 120_000,
    });
  const layOut = (name: string) => {
    for (const entry of readdirSync(cwd)) if (entry !== STATE_FOLDER) rmSync(join(cwd, entry), { recursive: true });
    copyWritable(join(fixtures, name), cwd);
  };
  for (const prior of setup.priorScans ?? []) {
    layOut(prior.fixture);
    const { status, stderr } = sm(['scan', ...(prior.flags ?? [])]);
    if (status !== 0 && status !== 1) return [`the scan of ${prior.fixture} failed: ${stderr.trim()}`];
  }
  if (fixture) layOut(fixture);
  const { status, stdout, stderr } = sm([
    invoke.verb,
    ...(invoke.sub ? [invoke.sub] : []),
    ...(invoke.args ?? []),
    ...(invoke.flags ?? []),
  ]);
  return assertions.flatMap((assertion) => failureOf(assertion, { status, stdout, stderr, cwd, fixtures }) ?? []);
}

/** A suite may be read-only, and a copy of its folders would be too. */
function copyWritable(from: string, to: string): void {
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    (entry.isDirectory() ? copyWritable : cpSync)(join(from, entry.name), join(to, entry.name));
  }
}
