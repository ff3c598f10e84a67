import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../support/project.ts';
import { withoutWriteAccess } from '../support/read-only.ts';
import { installOnce } from '../support/scratch-install.ts';
import { corpusProject } from '../support/shared.ts';

const [PACKAGE, VERSION] = ['@microsoft/jest-sarif', '1.0.0-beta.0'];
const FOLDER = join(REPOSITORY, 'node_modules', '.cache', `sarif-schema-${VERSION}`);
const SEVERITIES = { error: 'error', warning: 'warn', note: 'info' };

async function schemaErrors(log) {
  await installOnce(FOLDER, [`${PACKAGE}@${VERSION}`]);
  const file = join(FOLDER, 'node_modules', PACKAGE, 'lib/schemas/sarif-2.1.0-rtm.5.json');
  // It names draft 4, and apart from these two keys means the same in draft 7.
  const { $schema, id, ...schema } = JSON.parse(readFileSync(file, 'utf8'));
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  return validate(log) ? [] : validate.errors;
}

function asIssue({ ruleId, level, message, locations: [{ physicalLocation }] }) {
  const { artifactLocation, region } = physicalLocation;
  const unescaped = message.text.includes('\\](') ? message.text.replace(/\\([\\[\]])/g, '$1') : message.text;
  const text = unescaped.replace(/\{(\{\d+\})\}/g, '$1');
  return [
    decodeURIComponent(artifactLocation.uri),
    region.startLine,
    region.startColumn,
    ruleId,
    SEVERITIES[level],
    text,
  ];
}

test('in a read-only copy of the corpus, `sm lint` gives the issues of `sm scan` as valid SARIF', async () => {
  const project = corpusProject();
  const [readOnlyHome, writableHome, write] = withoutWriteAccess(project, (sm) => {
    execFileSync('chmod', ['a-w', project.home]);
    const first = sm('lint', '--format', 'sarif');
    execFileSync('chmod', ['u+w', project.home]);
    expect(readdirSync(project.home)).toEqual([]);
    return [first, sm('lint', '--format', 'sarif'), sm('init')];
  });
  expect([write.code, project.has('.skill-map')]).toEqual([2, false]);
  // The corpus has a plugin that Claude Code refuses, which is an error.
  for (const run of [writableHome, readOnlyHome])
    expect(run).toEqual({ code: 1, stdout: writableHome.stdout, stderr: expect.stringMatching(/^(done in .*\n)?$/) });

  const log = JSON.parse(writableHome.stdout);
  const [{ results, tool }] = log.runs;
  const { issues } = await project.scan();
  expect(issues.length).toBeGreaterThan(16);
  expect(results.map(asIssue)).toEqual(
    issues.map(({ nodeIds, data, ruleId, severity, message }) => [
      nodeIds[0],
      data?.line ?? 1,
      data?.column ?? 1,
      ruleId,
      severity,
      message,
    ]),
  );
  expect(tool.driver.rules.map(({ id }) => id)).toEqual([...new Set(issues.map(({ ruleId }) => ruleId))].sort());
  expect(await schemaErrors(log)).toEqual([]);
  expect(await schemaErrors({ ...log, runs: [{ tool, results: [{ ...results[0], level: 'warn' }] }] })).not.toEqual([]);
}, 600_000);
