import { describe, expect, test } from 'vitest';
import { skill } from '../../support/plugins.ts';
import { linksOf } from '../../support/results.ts';
import { loudIn, scan } from './support.ts';

describe.concurrent("a site's links are judged as it serves them", () => {
  test("a site's links resolve as the site serves them", async () => {
    const result = await scan({
      'vp/.vitepress/config.ts': '',
      'vp/a.md':
        '[1](./b#pot-size) [2](/b.html) ![3](/logo.png) [4](./gone) [5](b#gone) ![6](/gone.png) [7](/any/route)',
      'vp/b.md': '## pot.size',
      'vp/public/logo.png': '',
      'astro/astro.config.mjs': '',
      'astro/src/content/docs/c.md':
        '[1](../d/) [2](/base/d/) [3](../made-by-a-slug/) [4](lost.md) [5](../../CONTRIBUTING.md)',
      'astro/src/content/docs/d.mdx': '',
      'astro/README.md': '[not a page](./e)',
      'astro/e.md': '',
    });
    expect(loudIn(result)).toEqual(['./e', 'lost.md', './gone', 'b#gone', '/gone.png']);
    expect(linksOf(result)).toEqual(
      expect.arrayContaining([
        'vp/a.md references vp/b.md',
        'vp/a.md references vp/public/logo.png',
        'astro/src/content/docs/c.md references astro/src/content/docs/d.mdx',
      ]),
    );
  });

  test('a habit of routes shows a site, and one such link does not', async () => {
    const page = { 'docs/b.md': '## Pots & cups' };
    const site = await scan({ ...page, 'docs/a.md': '[1](b) [2](b.md#pots-cups) [3](gone.md)' });
    expect(loudIn(site)).toEqual(['gone.md']);
    expect(loudIn(await scan({ ...page, 'docs/a.md': '[1](b)' }))).toEqual(['b']);
  });

  test("a page's own ids and components, another platform's tools, and names that nobody is told to use", async () => {
    const result = await scan({
      'site/.vitepress/config.ts': '',
      'site/a.md': '[1](b.md#pot.size) [2](c.md#made-by-it) [3](b.md#gone)',
      'site/b.md': '## How large {#pot.size}',
      'site/c.md': '<Settings />',
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/skills/brew/SKILL.md': skill('brew', 'Do not run /kit:old.', 'allowed-tools: terminal web_search browser\n'),
      'kit/README.md': 'It has /kit:gone.',
      'talk/slides.md': 'It had /kit:older.',
    });
    expect(loudIn(result)).toEqual(['/kit:gone', 'b.md#gone']);
  });

  test("a site's ignored assets, routes of a site that is not known, and names that are denied or cut short", async () => {
    const result = await scan({
      '.gitignore': 'site/public/films/\n',
      'site/.vitepress/config.ts': '',
      'site/a.md': '![1](/films/pour.gif) ![2](/pots/small.gif)',
      'website/content/a.md': '[1](./teas/green) [2](./teas/black)',
      'kit/.claude-plugin/plugin.json': { name: 'kit' },
      'kit/commands/brew.md': 'There is no `/kit:old`. The /kit:make-* commands help. Run /kit:gone.',
    });
    expect(loudIn(result)).toEqual(['/kit:gone', '/pots/small.gif']);
  });

  test("translations fall back on the first language, rules start at the workspace, and a vendor's prefix", async () => {
    const result = await scan({
      'site/mkdocs.yml': '',
      'site/docs/ref/pot.md': '# Pot',
      'site/docs/ja/a.md': '[1](ref/pot.md) [2](ref/cup.md)',
      'web/docusaurus.config.js': '',
      'web/docs/b.md': '# B',
      'web/i18n/fr/docusaurus-plugin-content-docs/current/a.md': '[1](b.md)',
      'docs/ja/skills/brew/SKILL.md': skill('brew', '[1](references/water.md)'),
      '.kettle/steering/a.md': '[1](.kettle/steering/b.md) [2](.kettle/steering/c.md)',
      '.kettle/steering/b.md': '# B',
      'skills/pour/SKILL.md': skill('acme-pour'),
      'skills/steep/SKILL.md': skill('acme-steep'),
      'skills/warm/SKILL.md': skill('not-warm'),
    });
    expect(loudIn(result)).toEqual(['.kettle/steering/c.md', 'ref/cup.md', 'skills/warm/SKILL.md']);
  });

  test("a site's pages further down, its partials and labels, overlaid translations, and a test's data", async () => {
    const result = await scan({
      'site/.vitepress/config.ts': '',
      'site/src/public/pot.png': '',
      'site/src/en/a.md': '![1](/pot.png) ![2](/cup.png) [3](/base/en/a) [4](./a) [5](b.md#steep)',
      'site/src/en/b.md': 'steep\n: To leave in water.',
      'site/src/_parts/c.md': '[1](#of-the-page-around)',
      'docs/a.md': '(boil)=\n# Water\n\n[1](#boil) [2](b.md) [3](gone.md) [4](pots) [5](tea_cups)',
      'docs/b.md': '<a href="#badge"><img src="https://example.com/b.svg"></a> [up](#readme)',
      'i18n/de/a.md': '[2](b.md) [3](gone.md) [4](FIRST_PAGE) [5](own.md)',
      'packages/ui/a.md': '[2](b.md)',
      'tests/convert/page.md': '[1](#cite-1)',
    });
    expect(loudIn(result)).toEqual(['gone.md', 'own.md', 'b.md', '/cup.png']);
  });

  test('paths from the top of a book, of Docusaurus and of a site that is not known', async () => {
    const result = await scan({
      'book/book.toml': '',
      'book/src/tea/a.md': '[1](/tea/b.md) [2](b.html) [3](/tea/gone.md)',
      'book/src/tea/b.md': '',
      'web/docusaurus.config.js': '',
      'web/docs/pots/a.md': '[1](tea/b.md) [2](./tea/b.md)',
      'web/docs/tea/b.md': '',
      'docs/pages/cups/a.md': '[1](/cups/c.md) [2](/cups/d.md) [3](/cups/lost.md)',
      'docs/pages/cups/c.md': '',
      'docs/pages/cups/d.md': '',
    });
    expect(loudIn(result)).toEqual(['/tea/gone.md', '/cups/lost.md', './tea/b.md']);
  });

  test("Sphinx's names, a link that works in another copy, and generated notes and sample skills", async () => {
    const result = await scan({
      'docs/conf.py': '',
      'docs/a.md': '[1](kettle.Pot.temperature) [2](classes/kettle.Pot) [3](gone.md) ![4](POT.PNG)',
      'skills/brew/SKILL.md': skill('brew', '[1](../pour/SKILL.md) [2](lost.md)'),
      'skills/pour/SKILL.md': skill('pour'),
      'kit/skills/brew/SKILL.md': skill('brew', '[1](../pour/SKILL.md)'),
      'kit/skills/taste/SKILL.md': skill('taste', '[1](../pour/SKILL.md)'),
      'wiki/a.md': '---\ngenerated_at: today\n---\n[1](#cut-off)',
      'wiki/b.md': '---\ngenerated: false\n---\n[1](#by-hand)',
      'examples/loader/skills/stir/SKILL.md': skill('Stir It'),
      'seed/skill/SKILL.md': skill('"tea-{{name}}"'),
    });
    expect(loudIn(result)).toEqual(['gone.md', 'POT.PNG', '../pour/SKILL.md', 'lost.md', '#by-hand']);
  });

  test("Zola's and Nextra's pages, and no site's hidden folder", async () => {
    const result = await scan({
      'zola/config.toml': '',
      'zola/content/tea/a.md': '[1](@/b.md) [2](@/gone.md) [3](../made-by-a-slug/)',
      'zola/content/b.md': '',
      'next/next.config.mjs': '',
      'next/content/c.md': '[1](./d) ![2](/logo.png) ![3](/gone.png)',
      'next/content/d.md': '',
      'next/public/logo.png': '',
      'book/_quarto.yml': '',
      'book/.cursor/plans/brew.md': '[1](src/pot.py)',
    });
    expect(loudIn(result)).toEqual(['/gone.png', '@/gone.md']);
    expect(linksOf(result)).toContain('zola/content/tea/a.md references zola/content/b.md');
  });

  test.each([
    ['.vuepress/config.ts', 'a.md', '.vuepress/public/pot.png'],
    ['rspress.config.ts', 'docs/a.md', 'docs/public/pot.png'],
    ['.dumirc.ts', 'docs/a.md', 'public/pot.png'],
    ['eleventy.config.js', 'src/a.md', 'src/pot.png'],
  ])('the assets and routes of a site with %s, and what its build writes', async (marker, page, asset) => {
    const text = '![1](/pot.png) ![2](/gone.png) [3](brewing/) [4](/llms.txt) [5](/blog/feed.xml)';
    const result = await scan({ [`www/${marker}`]: '', [`www/${page}`]: text, [`www/${asset}`]: '' });
    expect(loudIn(result)).toEqual(['/gone.png']);
  });

  test("a book's includes and index, a bare name from the top of Docusaurus, and markup in a heading", async () => {
    const result = await scan({
      'book/book.toml': '',
      'book/src/a.md':
        '[1](b.md#included) [2](tea/index.html) [3](pot/index.html) [4](#pot-sizes) [5](#lid)\n\n# [`Pot`][kettle.Pot] sizes :tea:',
      'book/src/b.md': '{{#include generated.md}}',
      'book/src/tea/README.md': '',
      'www/docusaurus.config.js': '',
      'www/docs/tea/c.md': '[1](top.md) [2](./top.md)',
      'www/docs/top.md': '',
    });
    expect(loudIn(result)).toEqual(['pot/index.html', '#lid', './top.md']);
  });

  test("a page's frontmatter is read as leniently as generators do", async () => {
    const pages = {
      wrapped: 'title: "Green\ntea"',
      twice: 'title: Green\ntitle: Black',
      scaffold: 'title: {{ title }} tea',
      colon: 'title: Tea: green',
    };
    const files = Object.entries(pages).map(([name, keys]) => [`${name}.md`, `---\n${keys}\n---\n`]);
    const result = await scan({ '_config.yml': '', ...Object.fromEntries(files) });
    expect(result.issues).toHaveLength(4);
    expect(loudIn(result)).toEqual(['colon.md']);
  });

  test.each([
    [5, ['#own-id', 'img/lid.png', 'api.html', ...[...'01234'].map((n) => `pot${n}.html`)]],
    [6, []],
  ])('%i pages that are called by their routes, in a folder of any name', async (count, loud) => {
    const names = Array.from({ length: count }, (_, n) => `pot${n}`);
    const result = await scan({
      ...Object.fromEntries(names.map((name) => [`guides/pots/10-${name}.md`, ''])),
      'guides/README.md': '[1](#top-of-it)',
      'guides/assets/img/lid.png': '',
      'guides/all.md': names.map((name) => `[1](${name}.html)`).join(' '),
      'guides/lids.md': '[1](#own-id) ![2](img/lid.png) [3](api.html) [4](gone.md)',
      'notes/a.md': '[1](lid.html)',
    });
    expect(loudIn(result).sort()).toEqual([...loud, '#top-of-it', 'gone.md', 'lid.html'].sort());
  });

  test("names for a language's documentation tool are no paths, and a mail address lacks its scheme", async () => {
    const text = '[1](kettle::Pot) [2](`Kettle.boil/2`) [3](@ref) [4](`pot.md`) [5](tea@example.org) ![6](pot@2x.png)';
    const { issues } = await scan({ 'a.md': text });
    expect(issues.map(({ message }) => message)).toEqual([
      '`pot.md` does not exist',
      'tea@example.org does not exist. Did you mean mailto:tea@example.org?',
      'pot@2x.png does not exist',
    ]);
  });

  test("a generator's ids count in a site, and not where GitHub shows the page", async () => {
    const fragments = ['pot', 'wide', 'tea-time', 'step', 'same_1', '_1', 'fn:1', 'inside', 'tight'].map(
      (id) => `#${id}`,
    );
    const page = [
      'A pot.\n{: #pot }',
      '## Cups { .big #wide }\n## Tea 茶 time\n## 1. Step\n## Same\n## Same',
      '!!! note\n\n    ## Inside\n\n##Tight',
      [...fragments, '#same_2', '#time'].map((fragment) => `[1](${fragment})`).join(' '),
    ].join('\n\n');
    expect(loudIn(await scan({ 'mkdocs.yml': '', 'docs/a.md': page }))).toEqual(['#same_2', '#time']);
    expect(loudIn(await scan({ 'a.md': page }))).toEqual([...fragments, '#same_2', '#time']);
  });

  test("a page with a dot in its name, @site, a README as mdBook's index, and a generator's own files", async () => {
    const result = await scan({
      'book/book.toml': '',
      'book/src/a.md': '[1](node.js) [2](deno.js) [3](pots/index.md) [4](cups/index.md) [5](print.html)',
      'book/src/node.js.md': '',
      'book/src/pots/README.md': '',
      'mk/mkdocs.yml': '',
      'mk/docs/a.md': '[1](pots/index.md) [2](sitemap.xml) [3](pom.xml)',
      'mk/docs/pots/README.md': '',
      'web/docusaurus.config.js': '',
      'web/docs/a.md': '![1](@site/static/pot.png) ![2](@site/static/cup.png)',
      'web/static/pot.png': '',
    });
    expect(loudIn(result)).toEqual(['deno.js', 'cups/index.md', 'pots/index.md', 'pom.xml', '@site/static/cup.png']);
  });
});
