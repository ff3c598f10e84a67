import { expect, test } from 'vitest';
import { serve } from '../support/server.ts';
import { corpusProject } from '../support/shared.ts';
import { findColor, openPage, textOf } from './page.ts';

const SKILL = 'plugins/agent-teams/skills/parallel-debugging/SKILL.md';

test('finds a skill in the marketplace, sees its issue, and sees it go when the file is fixed', async () => {
  const project = corpusProject();
  const server = await serve(project);
  const { items: before, kindRegistry } = await server.get('/api/issues');
  const { page, inspector } = await openPage(server);
  const tab = page.getByRole('link', { name: /^Issues/ });
  await textOf(tab).toContain(String(before.length));
  await expect.poll(() => findColor(page, kindRegistry.skill.color)).not.toBeNull();
  await page.evaluate('window.wasNotReloaded = true');

  await page.getByRole('searchbox').fill('parallel-debugging');
  await page.getByRole('link', { name: SKILL }).click();
  const issues = inspector.getByRole('region', { name: 'Issues' });
  await textOf(issues).toMatch(/version is not a known field.*version: .*unknown-field · line 4/s);

  project.write({ [SKILL]: project.read(SKILL).replace(/^version: .*\n/m, '') });
  await textOf(issues).not.toContain('unknown-field');
  await textOf(tab).toContain(String(before.length - 1));
  await textOf(inspector.getByRole('region', { name: 'Frontmatter' })).not.toContain('version');
  expect(await page.evaluate('window.wasNotReloaded')).toBe(true);
});
