// What the checks of JSON manifests and settings share. No value from such a file may reach a message: it may be a secret.
import type { ClaimProblem, EmittedLink, Frontmatter, ParsedFile, Severity } from 'skill-map-host/sdk';
import { parseJson } from '../../sdk/internal/json-document.ts';
import { isRecord } from '../../sdk/internal/values.ts';
import { isSureSlip, likelyKey } from './fields.ts';
import { isBuilt } from './specimens.ts';

export type Key = (string | number)[];

export const isText = (value: unknown): value is string => typeof value === 'string';

export function parseJsonFile(text: string): ParsedFile {
  const parsed = parseJson(text);
  if ('value' in parsed && isRecord(parsed.value)) return { frontmatter: parsed.value, body: text };
  const { message, line } = 'problem' in parsed ? parsed.problem : { message: 'it must be a JSON object', line: 1 };
  // The engine's own wording quotes the text.
  return {
    frontmatter: {},
    body: text,
    problems: [{ message: message.includes('"') ? 'not valid JSON' : message, line }],
  };
}

/** Collects what is wrong with one file, and what it names. */
export class Review {
  readonly problems: ClaimProblem[] = [];
  readonly links: EmittedLink[] = [];

  add(severity: Severity, key: Key, message: string, fix?: string, renameTo?: string): void {
    if (this.problems.length < 500)
      this.problems.push({
        type: 'manifest',
        severity,
        key,
        message,
        ...(fix && { fix }),
        ...(renameTo && { renameTo }),
      });
  }

  /** For a key of `object` that is not among the `known` ones. */
  misspelt(at: Key, key: string, object: Frontmatter, known: string[]): void {
    const meant = likelyKey(key, known);
    if (!meant || object[meant] !== undefined) return;
    this.add(
      'warn',
      [...at, key],
      `\`${key}\` is ignored`,
      `Did you mean \`${meant}\`?`,
      isSureSlip(key, meant, object, known) ? meant : undefined,
    );
  }

  /** `path` starts at the folder `from`. Without a severity, a missing one is passed over. */
  link(key: Key, from: string, path: string, severity?: Severity): void {
    const lookup = {
      by: 'path',
      from: [from],
      ...(severity ? { severity } : { ifMissing: 'drop' as const }),
    } satisfies EmittedLink['lookup'];
    if (path.length < 1000 && this.links.length < 5000)
      this.links.push({ target: path || '.', kind: 'references', frontmatterKey: key, lookup });
  }

  /** Links each path in a command that starts with one of the variables, from the folder that it stands for. */
  linkUnder(key: Key, command: string, roots: Record<string, string | undefined>, severity?: Severity): void {
    for (const { 0: whole, 1: braced, 2: bare, 3: path = '', index } of command.matchAll(UNDER_VARIABLE)) {
      const root = Object.hasOwn(roots, braced ?? bare ?? '') ? roots[braced ?? bare ?? ''] : undefined;
      const isCutShort = /[$*{]/.test(command.charAt(index + whole.length));
      if (root === undefined || isCutShort) continue;
      // What a command writes, tests for, or has built first need not be in the repository.
      const isOptional =
        /(>|-[defx]|\btee|\btouch|\bmkdir(\s-p)?)\s*["']?$/.test(command.slice(Math.max(0, index - 12), index)) ||
        isBuilt(path) ||
        /\[ -[efx] /.test(command);
      this.link(key, root, path, isOptional || !SCRIPT.test(path) ? undefined : severity);
    }
  }
}

const UNDER_VARIABLE = /\$(?:\{(\w{1,40})\}|(\w{1,40}))"?\/([\w.@+/-]{1,300})/g;
const SCRIPT = /\.([cm]?[jt]s|py|sh|bash|zsh|rb|pl|ps1|cmd|bat|php)$/;

/** The few fields that describe a manifest, and are no secret. */
export function describingFields(manifest: Record<string, unknown>): Record<string, unknown> {
  const keys = ['name', 'description', 'version', 'license'].filter((key) => typeof manifest[key] === 'string');
  return Object.fromEntries(keys.map((key) => [key, manifest[key]]));
}
