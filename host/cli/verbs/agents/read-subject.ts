import { readFileSync } from 'node:fs';
import { causeOf, errorCode, notFound, SmError } from '../../../errors.ts';
import { readTextFile } from '../../../files/confine.ts';
import type { Reporter } from '../../../reporter.ts';
import { encodingOf } from '../../../text/decode.ts';
import type { Subject } from './actions.ts';

/** A manifest must be UTF-8. Guessing a code page, as a scan does, would let a conversion write the wrong letters. */
export function readSubject(path: string): Subject {
  const body = readText(path);
  const bytes = readFileSync(path);
  if (encodingOf(bytes)) return { path, body };
  const line =
    bytes
      .toString('utf8')
      .split('\n')
      .findIndex((text) => text.includes('\uFFFD')) + 1;
  throw new SmError('invalid-encoding', `${path}:${line}: the text is not UTF-8.`, { fix: 'Save the file as UTF-8.' });
}

function readText(path: string): string {
  try {
    return readTextFile(path);
  } catch (error) {
    const message = `${path} cannot be read: ${causeOf(error)}.`;
    throw errorCode(error) === 'ENOENT' ? notFound(message) : new SmError('unreadable-file', message);
  }
}

/** Frontmatter is read as a scan reads it, with the same slips forgiven. */
export async function withFrontmatter({ path, body: text }: Subject, report: Reporter): Promise<Subject> {
  const { parseDocument } = await import('../../../../sdk/internal/parse/document.ts');
  const { frontmatter, body } = parseDocument(text);
  for (const { line, message, fix } of frontmatter.problems) {
    if (!frontmatter.isWhole) throw new SmError('invalid-input', `${path}:${line}: ${message}`, { fix });
    report('warn', `${path}:${line}: ${message}`);
  }
  return { path, body, frontmatter: frontmatter.fields };
}
