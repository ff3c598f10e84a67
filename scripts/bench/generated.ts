/** The path and text of one small skill, which links to the next and invokes it. */
export function skill(index: number, count: number): [string, string] {
  const next = (index + 1) % count;
  const folderOf = (number: number) => `group-${Math.floor(number / 500)}/skill-${number}`;
  const text = `---\nname: skill-${index}\ndescription: Does task ${index}.\n---\n# Task ${index}\n\nSee [the next](../../${folderOf(next)}/SKILL.md), then run /skill-${next}.\n`;
  return [`${folderOf(index)}/SKILL.md`, text];
}

const fill = (unit: string, chars: number) => unit.repeat(Math.floor(chars / unit.length));
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('\n');

/** Files that make parsers quadratic or worse, each at about `chars` long. */
export const PATHOLOGICAL: Record<string, (chars: number) => string> = {
  'open brackets': (chars) => fill('[', chars),
  'unclosed links': (chars) => fill('[a](', chars),
  'nested images': (chars) => `${fill('![', chars / 3)}x${fill('](a)', chars / 2)}`,
  backticks: (chars) => `a ${fill('`', chars)}`,
  'backticks in growing runs': (chars) =>
    lines(Math.sqrt(chars * 2) - 5, (index) => `a${'`'.repeat(index)}`).replaceAll('\n', ''),
  'one unbroken word': (chars) => fill('a', chars),
  'white space': (chars) => `a${fill(' ', chars)}b`,
  'open comments and tags': (chars) => `a ${fill('<!--<a ', chars)}`,
  'slashes, at signs and dollars': (chars) => fill(' /ab @cd $ef', chars),
  'broken links (50,000 at 1 MB)': (chars) => lines(chars / 20, (index) => `[x](gone/${index}.md)`),
  'broken anchors': (chars) => lines(chars / 30, (index) => `# H${index}\n[x](#g${index})`),
  'unknown commands': (chars) => lines(chars / 20, (index) => `run /cmd-${index}`),
  'equal headings': (chars) => `${fill('# a\n', chars)}[x](#a-1)`,
  'emphasis in a heading': (chars) => `# ${fill('*a _b [', chars)}`,
  'unclosed attribute lists': (chars) => fill('{: .a #b ', chars),
  'nested quotes': (chars) => fill('> ', chars),
  'nested lists': (chars) => lines(Math.sqrt(chars) - 5, (index) => `${'  '.repeat(index)}- a`),
  'a wide table': (chars) => `${fill('|a', chars / 4)}\n${fill('|-', chars / 4)}\n${fill('a\n', chars / 4)}`,
  'reference definitions': (chars) => lines(chars / 20, (index) => `[r${index}]: a.md`),
  'hyphens in a frontmatter': (chars) => `---\na: ${fill('b--- ', chars)}\n`,
  'paths under a variable in a skill': (chars) => lines(chars / 33, (index) => `Run {baseDir}/scripts/s${index}.py`),
  'nested YAML': (chars) => `---\na: ${fill('[', chars)}\n---\n`,
  'many YAML keys': (chars) => `---\n${lines(chars / 16, (index) => `k${index}: a: b`)}\n---\n`,
  'YAML aliases that multiply': () =>
    `---\na0: &a0 [x, x]\n${lines(11, (index) => `a${index + 1}: &a${index + 1} [${Array(9).fill(`*a${index}`)}]`)}\n---\n`,
};
