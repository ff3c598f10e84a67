import { expect, test } from 'vitest';
import { formatter, hook, plugin, provider, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { serve } from '../support/server.ts';
import { openPage, textOf } from './page.ts';

const SCRIPT = '<img src=x onerror=alert(1)><script>alert(2)</script>';
const QUOTED = JSON.stringify(SCRIPT);
const PATH = '<img src=x onerror=alert(3)>.md';
const BODY = `${SCRIPT}

Inline ${SCRIPT} and <iframe srcdoc="<script>alert(4)</script>"></iframe>

[one](javascript:alert(5)) [two](JaVa&#115;cript:alert(6)) [three](data:text/html,x) [four](//other.test/) <vbscript:x>

![pixel](http://other.test/pixel.png) [web](https://other.test/ "x\\" onclick=\\"alert(7)")
`;

const project = createProject({
  [PATH]: `---\nname: ${QUOTED}\ndescription: ${QUOTED}\n${QUOTED}: [${QUOTED}]\n---\n${BODY}`,
  ...plugin(
    'hostile',
    {
      'kinds.js': provider("return 'recipe';").replace('"Recipes"', QUOTED),
      'says.js': rule(`return [{ nodeIds: [ctx.nodes[0].path], message: ${QUOTED}, detail: ${QUOTED} }];`),
      'throws.js': hook(`throw new Error(${QUOTED});`, { description: SCRIPT }),
      'prints.js': formatter(`return ${QUOTED};`, { contentType: 'text/html' }),
    },
    { description: SCRIPT },
  ),
});
const server = await serve(project);

// With the policy off, the page alone must keep text as text.
test.each([{ bypassCSP: false }, { bypassCSP: true }])('script stays text in every view, with %o', async (options) => {
  const { page, inspector } = await openPage(server, '/', options);
  const showsAsText = async (locator) => {
    await textOf(locator).toContain(SCRIPT);
    expect(await page.locator('main').locator('img, script, iframe, [onerror], [onclick]').count()).toBe(0);
  };
  await showsAsText(page.getByRole('group', { name: 'Filter by kind' }));
  await page.getByRole('link', { name: PATH }).click();
  await showsAsText(inspector.getByRole('heading', { level: 2 }));
  for (const name of ['Issues', 'Frontmatter', 'Content']) await showsAsText(inspector.getByRole('region', { name }));
  const links = await inspector.locator('.markdown a').evaluateAll((all) => all.map(({ href, rel }) => [href, rel]));
  expect(links).toEqual([['https://other.test/', 'noopener noreferrer']]);
  await inspector.getByRole('link', { name: 'Source' }).click();
  await showsAsText(inspector.locator('.source'));

  await page.getByRole('link', { name: /^Issues/ }).click();
  await showsAsText(page.getByRole('region', { name: 'Issues' }));
  await page.getByRole('link', { name: 'plugin:hostile' }).click();
  for (const name of ['Diagnostics', 'Extensions', 'Failures']) await showsAsText(page.getByRole('region', { name }));

  await page.goto(`${server.url}/?${new URLSearchParams({ node: SCRIPT, q: SCRIPT, severity: SCRIPT })}`);
  await showsAsText(inspector);
  await page.goto(`${server.url}/api/graph?format=custom`);
  await textOf(page.locator('body')).toBe(SCRIPT);
});
