// Real generators build a page, and every id that they give it must be a good target.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';

const HEADINGS = [
  'Run `brew` now',
  'In/Out',
  "What's new?",
  'Café crème',
  'Größe und Maß',
  'Tea 茶 time',
  '茶',
  'ΣΟΦΟΣ',
  '1. First step',
  'A -- B',
  'A — B',
  '🍵 Emoji :tea: first',
  'Press <kbd>Ctrl</kbd>',
  'Same',
  'Same',
  'Noted[^1]',
  '???',
  'Custom {#own}',
];
const PAGE = `---\ntitle: Tea\n---\n\n${HEADINGS.map((text) => `## ${text}\n\n`).join('')}[^1]: A footnote.\n\n`;

const SITES = {
  hugo: {
    args: ['--quiet'],
    files: { 'hugo.toml': 'baseURL = "/"', 'layouts/_default/single.html': '{{ .Content }}' },
    source: 'content/tea.md',
    built: 'public/tea/index.html',
    markup: '## Wide {.wide #wide-one}',
  },
  mkdocs: {
    args: ['build', '--quiet'],
    files: {
      'mkdocs.yml': {
        site_name: 'Tea',
        markdown_extensions: ['attr_list', 'footnotes', 'admonition'],
        theme: { name: null, custom_dir: 'theme' },
      },
      'theme/main.html': '{{ page.content }}',
    },
    source: 'docs/tea.md',
    built: 'site/tea/index.html',
    markup: 'An [](){#inline} anchor.\n{: .wide id="paragraph" }\n\n!!! note\n\n    ## Inside\n\n##Tight',
  },
  jekyll: {
    args: ['build', '--quiet'],
    files: { '_config.yml': 'title: Tea' },
    source: 'tea.md',
    built: '_site/tea.html',
    markup: 'A paragraph.\n{: #paragraph }\n\n## Last\n{:#below}',
  },
};

test.each(Object.keys(SITES))('every id that %s gives a page is found, and others are not', async (generator) => {
  const { args, files, source, built, markup } = SITES[generator];
  const project = createProject({ ...files, [source]: PAGE + markup });
  await promisify(execFile)(generator, args, { cwd: project.root, env: { ...project.env, LANG: 'C.UTF-8' } });
  const ids = [...project.read(built).matchAll(/ id="([^"]+)"/g)].map(([, id]) => id);
  expect(ids.length).toBeGreaterThan(HEADINGS.length);

  const absent = ['gone', 'same-2', 'first-step-1'];
  expect(ids.filter((id) => absent.includes(id))).toEqual([]);
  const links = [...ids, ...absent].map((id) => `- [There](#${id})\n`).join('');
  project.write({ [source]: `${PAGE}${markup}\n\n${links}` });
  const { issues } = await project.scan();
  expect(issues.map(({ data }) => data.target)).toEqual(absent.map((id) => `#${id}`));
});
