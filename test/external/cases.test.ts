import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';
import { readShared } from '../support/shared.ts';

const text = ({ message, detail, fix }) => [message, detail, fix?.summary].join(' ');

test.each(Object.entries(readShared('cases.json')))('%s', async (_, expected) => {
  const { reports = [], quiet, atMost = quiet ? 0 : Infinity, links = [], neverSays } = expected;
  const result = await createProject(expected.files).scan();
  const loud = result.issues
    .filter(({ severity }) => severity !== 'info')
    .map((issue) => ({
      path: issue.nodeIds[0],
      line: issue.data?.line,
      severity: issue.severity,
      says: text(issue),
    }));
  for (const { says = '', ...report } of reports)
    expect(loud).toContainEqual(expect.objectContaining({ ...report, says: expect.stringContaining(says) }));
  expect(loud.slice(atMost)).toEqual([]);
  expect(result.links.map(({ source, target }) => [source, target])).toEqual(expect.arrayContaining(links));
  if (neverSays) expect(JSON.stringify(result.issues)).not.toContain(neverSays);
});
