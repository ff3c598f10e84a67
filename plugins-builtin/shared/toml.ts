import type { ParsedFile } from 'skill-map-host/sdk';
import { parse, TomlError } from 'smol-toml';

/** The body is the whole file, so that a line in a prompt is a line in the file. */
export function parseTomlFile(text: string): ParsedFile {
  try {
    return { frontmatter: parse(text), body: text };
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The lines after the first quote the file.
    const [message = ''] = error.message.split('\n');
    return { frontmatter: {}, body: text, problems: [{ message, line: error.line, column: error.column }] };
  }
}
