// A scan learns of the disk only through `Files`. If every answer that it got still holds, so does its result.
import { causeOf } from '../errors.ts';
import { sha256 } from '../text/hash.ts';
import type { FileStamp, Files, Listing, Trace } from './listing.ts';

type Question = 'read' | 'readConfig' | 'realPath';

export interface Evidence {
  walk: Trace;
  /** A file that was too fresh to have a signature, or has been touched since, is known by its content. */
  stamps: [path: string, size: number, signature: string, contentHash: string][];
  answers: [question: Question, path: string, digest: string][];
}

export class Witness implements Files {
  readonly #files: Files;
  readonly #stamps = new Map<string, FileStamp>();
  readonly #answers = new Map<string, Evidence['answers'][number]>();

  constructor(files: Files) {
    this.#files = files;
  }

  walk: Files['walk'] = (...args) => this.#files.walk(...args);
  retrace: Files['retrace'] = (read) => this.#files.retrace(read);
  readListed: Files['readListed'] = (...args) => this.#files.readListed(...args);
  readRaw: Files['readRaw'] = (...args) => this.#files.readRaw(...args);
  contains: Files['contains'] = (path) => this.#files.contains(path);
  readConfig = (path: string) => this.#ask('readConfig', path) as string;
  realPath = (path: string) => this.#ask('realPath', path);
  read = (path: string) => (this.#stamps.has(path) ? this.#files.read(path) : (this.#ask('read', path) as string));

  stamp(path: string): FileStamp {
    // One that cannot be stamped is never taken to be the same.
    if (!this.#stamps.has(path)) this.#stamps.set(path, { size: -1, isFile: false, signature: undefined });
    const stamp = this.#files.stamp(path);
    if (this.#stamps.get(path)?.size === -1) this.#stamps.set(path, stamp);
    return stamp;
  }

  evidence(listing: Listing, hashOf: (path: string) => string | undefined): Evidence {
    return {
      walk: listing.trace(),
      stamps: [...this.#stamps].map(([path, { size, signature = '' }]) => [path, size, signature, hashOf(path) ?? '']),
      answers: [...this.#answers.values()].filter(([question, path]) => question !== 'read' || !this.#stamps.has(path)),
    };
  }

  #ask(question: Question, path: string): string | undefined {
    const { digest, value, error } = ask(this.#files, question, path);
    const key = `${question} ${path}`;
    const isSteady = (this.#answers.get(key)?.[2] ?? digest) === digest;
    this.#answers.set(key, [question, path, isSteady ? digest : '']);
    if (error) throw error;
    return value;
  }
}

function ask(files: Files, question: Question, path: string): { digest: string; value?: string; error?: unknown } {
  try {
    const value = files[question](path);
    return { value, digest: question === 'realPath' ? `to ${JSON.stringify(value)}` : sha256(value ?? '') };
  } catch (error) {
    return { error, digest: `error ${causeOf(error)}` };
  }
}

/** The stamps as they are now, or nothing if a file has changed. */
export function restamp({ stamps }: Evidence, files: Files): Evidence['stamps'] | undefined {
  const now: Evidence['stamps'] = [];
  try {
    for (const known of stamps) {
      const [path, knownSize, knownSignature, contentHash] = known;
      const { size, signature, isFile } = files.stamp(path);
      if (signature === knownSignature) now.push(known);
      else if (!isFile || size !== knownSize || sha256(files.readRaw(path, '') ?? '') !== contentHash) return undefined;
      else now.push(signature === undefined ? known : [path, size, signature, contentHash]);
    }
  } catch {
    return undefined;
  }
  return now;
}

export function answersHold({ answers }: Evidence, files: Files): boolean {
  return answers.every(([question, path, digest]) => ask(files, question, path).digest === digest);
}
