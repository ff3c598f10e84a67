import { isRecord } from '../../../sdk/internal/values.ts';
import { type Fields, fieldsAt, type Keys, type Manifest, textAt } from '../manifest.ts';

export interface Input {
  path: string;
  /** Of a Markdown file. For any other, `body` is the whole text. */
  frontmatter: Fields;
  body: string;
}

export interface Format {
  /** Whatever has no place in a manifest goes under `extensions` or `metadata`, by the format's name. */
  read(input: Input, conversion: Conversion): Manifest;
  /** It tells the conversion what it has carried over. All the rest counts as dropped. */
  write(manifest: Manifest, conversion: Conversion): string;
}

/** The targets that need a model cannot be loaded without one. */
const FALLBACK_MODEL = 'gpt-4o';

/** The account of one conversion. Losses are found by subtraction, so a field that a format forgets is still listed. */
export class Conversion {
  readonly notes: string[] = [];
  readonly options: { id: string | undefined; model: string | undefined };
  readonly #dropped: string[] = [];
  readonly #carried = new Set<string>();
  readonly #entered = new Set<string>();

  constructor(options: Conversion['options']) {
    this.options = options;
    this.carry('manifest_version');
    this.carry('profiles');
  }

  note(text: string): void {
    if (!this.notes.includes(text)) this.notes.push(text);
  }

  /** For a part of the input that does not reach the manifest. */
  drop(place: string): void {
    this.#dropped.push(place);
  }

  carry(...keys: Keys): void {
    this.#carried.add(keys.join('\n'));
    for (let length = 0; length < keys.length; length++) this.#entered.add(keys.slice(0, length).join('\n'));
  }

  carryText(manifest: Manifest, ...keys: Keys): string | undefined {
    const text = textAt(manifest, ...keys);
    if (text !== undefined) this.carry(...keys);
    return text;
  }

  carryFields(manifest: Manifest, ...keys: Keys): Fields {
    const fields = fieldsAt(manifest, ...keys);
    for (const key of Object.keys(fields)) this.carry(...keys, key);
    return fields;
  }

  model(known?: unknown): unknown {
    const model = this.options.model ?? known;
    if (model === undefined) this.note(`the manifest names no model, so it is ${FALLBACK_MODEL}; --model sets another`);
    return model ?? FALLBACK_MODEL;
  }

  droppedFrom(manifest: Manifest): string[] {
    return [...this.#dropped, ...this.#leftIn(manifest, [])];
  }

  #leftIn(value: unknown, keys: Keys): string[] {
    const place = keys.join('\n');
    const entries = Array.isArray(value) || isRecord(value) ? Object.entries(value) : undefined;
    if (this.#carried.has(place) || value === undefined || entries?.length === 0) return [];
    if (!entries || !this.#entered.has(place)) return [keys.join('.')];
    return entries.flatMap(([key, item]) => this.#leftIn(item, [...keys, key]));
  }
}
