// Fetched manifests, in the user's folder so that no project can plant one.
import { readFileSync, rmSync } from 'node:fs';
import CachePolicy from 'http-cache-semantics';
import { writeJsonFile } from '../../../files/json-file.ts';
import type { Layout } from '../../../files/layout.ts';
import { sha256 } from '../../../text/hash.ts';

export interface Fetched {
  text: string;
  isYaml: boolean;
  policy: CachePolicy;
}

/** One address's entry. It can be fetched again, so a cache that cannot be read or written is only slower. */
export class ManifestCache {
  readonly #file: string;

  constructor(layout: Layout, url: string) {
    this.#file = layout.userPath('cache', 'agents', `${sha256(url)}.json`);
  }

  load(): Fetched | undefined {
    try {
      const { text, isYaml, policy } = JSON.parse(readFileSync(this.#file, 'utf8'));
      return { text: String(text), isYaml: isYaml === true, policy: CachePolicy.fromObject(policy) };
    } catch {
      return undefined;
    }
  }

  save({ policy, ...content }: Fetched): void {
    try {
      if (policy.storable()) writeJsonFile(this.#file, { ...content, policy: policy.toObject() }, 0o600);
      else rmSync(this.#file, { force: true });
    } catch {}
  }
}
