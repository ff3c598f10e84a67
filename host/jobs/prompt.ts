import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { causeOf, SmError } from '../errors.ts';
import { readTextFile } from '../files/confine.ts';
import { distPath } from '../package-info.ts';
import { USER_CONTENT_PLACEHOLDER } from '../plugins/prompt-template.ts';
import type { Project } from '../project/project.ts';
import type { JobExtension } from './task.ts';

export function readPreamble({ config, layout }: Project): string {
  const file = config.settings.jobs.preambleFile;
  if (file === undefined) return readFileSync(distPath('preamble.md'), 'utf8');
  try {
    return readTextFile(resolve(layout.home, file.replace(/^~\//, '')));
  } catch (error) {
    throw new SmError('invalid-settings', `\`jobs.preambleFile\` (${file}) cannot be read: ${causeOf(error)}`);
  }
}

/** Everything in a prompt that is not the user's. */
export function instructionsFor(extension: JobExtension, preamble: string): string {
  const { id, promptTemplate, reportSchemas = [] } = extension;
  if (promptTemplate === undefined) return `sm runs ${id} in its own sandbox when you call \`sm job run\`.`;
  const schemas = reportSchemas.map((schema) => JSON.stringify(schema)).join('\n');
  return `${preamble.trimEnd()}\n\n${promptTemplate.trim()}\n\nThe answer must match the first of these JSON Schemas:\n${schemas}`;
}

export function renderPrompt(instructions: string, files: { path: string; text: string }[]): string {
  const blocks = files.map(userContent).join('\n\n');
  const parts = instructions.split(USER_CONTENT_PLACEHOLDER);
  return `${parts.length > 1 ? parts.join(blocks) : `${instructions}\n\n${blocks}`}\n`;
}

/** A model may take any spelling of the tag for the real one, so all are broken, the opening ones too. */
const TAG_NAME = /<\s{0,20}\/?\s{0,20}user-content/gi;

function userContent({ path, text }: { path: string; text: string }): string {
  const id = path.replace(
    /[&"<>\n]/g,
    (char) => ({ '&': '&amp;', '"': '&quot;', '<': '&lt;', '>': '&gt;' })[char] ?? '&#10;',
  );
  return `<user-content id="${id}">\n${text.replace(TAG_NAME, '$&&#x200B;').replace(/\n$/, '')}\n</user-content>`;
}
