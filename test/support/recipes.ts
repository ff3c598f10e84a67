// The code blocks of docs/automation.md, so that tests run the very text that users copy.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY } from './project.ts';

const PAGE = readFileSync(join(REPOSITORY, 'docs', 'automation.md'), 'utf8');

export function recipe(heading, language) {
  const section = PAGE.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  return new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'ms').exec(section)[1];
}
