import { test } from 'vitest';
import { skill } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { serve } from '../support/server.ts';
import { openPage, textOf } from './page.ts';

test('the inspector weighs what a skill pulls in, and says what needs its script', async () => {
  const project = createProject({
    '.claude/skills/brew/SKILL.md': skill('brew', 'Read [the times](times.md).'),
    '.claude/skills/brew/times.md': 'Run [the timer](<\\<b\\>timer.sh>).',
    '.claude/skills/brew/<b>timer.sh': 'sleep 180',
  });
  const { inspector } = await openPage(await serve(project), '/?node=.claude/skills/brew/SKILL.md');
  const pulled = inspector.getByRole('region', { name: 'Pulls in' });
  await textOf(pulled).toMatch(/\d+ tokens alone, \d+ with these.*times.*<b>timer\.sh/s);
  await pulled.getByRole('link', { name: 'timer.sh' }).click();
  await textOf(inspector.getByRole('region', { name: 'Breaks if removed' })).toMatch(
    /times\s+line 1.*brew\s+via times/s,
  );
});
