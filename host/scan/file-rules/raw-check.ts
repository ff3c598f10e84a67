// Runs a built-in rule with `rawFiles`: on the true text of nodes, and on files that are no nodes.

import { findSilencedLines } from '../../../sdk/internal/parse/document.ts';
import type { RawFile } from '../../../sdk/internal/raw-file.ts';
import type { Issue } from '../../../spec/index.ts';
import { causeOf } from '../../errors.ts';
import type { FileCalls } from '../../runtime/file-calls.ts';
import { Pack } from '../../sandbox/pack.ts';
import { sha256 } from '../../text/hash.ts';
import type { ScanRequest } from '../ports.ts';
import type { FileRecord } from '../record.ts';
import { endingOf, otherFilesFor, type Survey } from './raw-files.ts';
import { readReports } from './reports.ts';
import type { FileRule, Setup, SetupPorts } from './setup.ts';

export interface RawSubject {
  file: RawFile;
  text: string;
  /** The result is added to it. */
  checks: NonNullable<FileRecord['checks']>;
}

const CALL_CHARS = 1_000_000;

export class RawCheck {
  readonly rule: FileRule;
  readonly #setupAt: (path: string) => Setup | undefined;
  readonly #calls: FileCalls;
  readonly #ports: SetupPorts;

  constructor(rule: FileRule, setupAt: (path: string) => Setup | undefined, calls: FileCalls, ports: SetupPorts) {
    this.rule = rule;
    this.#setupAt = setupAt;
    this.#calls = calls;
    this.#ports = ports;
  }

  /** One call for all, in a pack that no other plugin is sent. */
  async check(subjects: RawSubject[]): Promise<void> {
    const { rule } = this;
    const { run } = this.#ports;
    const due = subjects.filter(({ checks }) => !checks[rule.id]);
    if (due.length === 0) return;
    const pack = new Pack(due.map(({ text }) => text));
    const items = due.map(({ file, text }, index) => ({ input: { index, file }, node: file.path, chars: text.length }));
    const values = await this.#calls.check(rule, items, { pack });
    run.release(pack);
    for (const [index, { file, text, checks }] of due.entries()) {
      if (values[index] === undefined) continue;
      const { issues, fault } = readReports(values[index], rule, file.path, text, new Set());
      if (fault) run.rejectOutput(rule, fault, file.path);
      checks[rule.id] = { key: fault ? '' : this.#keyFor(file), issues };
    }
  }

  /** Adds a record for each file that is no node, and returns their issues. */
  async checkOthers(survey: Survey, request: ScanRequest, records: Map<string, FileRecord>): Promise<Issue[]> {
    const others = otherFilesFor(this.rule, survey);
    const read: FileRecord[] = [];
    let [batch, chars]: [RawSubject[], number] = [[], 0];
    for (const file of others) {
      const earlier = request.previous.get(file.path);
      const { record, due } = this.#load(file, records.get(file.path), earlier);
      if (!record) continue;
      records.set(file.path, record);
      read.push(record);
      if (due) batch.push(due);
      chars += due?.text.length ?? 0;
      if (chars < CALL_CHARS) continue;
      await this.check(batch);
      [batch, chars] = [[], 0];
    }
    await this.check(batch);
    return read.flatMap(({ checks }) => checks?.[this.rule.id]?.issues ?? []);
  }

  #keyFor({ path, isLinked }: RawFile): string {
    return `${this.#setupAt(path)?.key}${isLinked ? ' linked' : ''}`;
  }

  /** `listed` is this scan's record of a file that was offered to the providers, and that none took. */
  #load(file: RawFile, listed?: FileRecord, earlier?: FileRecord): { record?: FileRecord; due?: RawSubject } {
    const { path } = file;
    const { files, settings, report } = this.#ports;
    const { id } = this.rule;
    const known = earlier?.checks?.[id]?.key === this.#keyFor(file) ? earlier : undefined;
    try {
      const { size, signature } = files.stamp(path);
      const limit = settings.scan.maxFileSizeBytes;
      // So large a file with no ending is a compiled program.
      if (size > limit && endingOf(path) === '') return {};
      if (size > limit) throw new Error(`its ${size} bytes are more than \`scan.maxFileSizeBytes\` (${limit})`);
      if (known && signature !== undefined && known.signature === signature && (listed ?? known) === known)
        return { record: known };
      const script = files.readRaw(path, endingOf(path) === '' ? '#!' : '');
      const text = script ?? '';
      const contentHash = sha256(text);
      // The file changed after the providers saw it, so they must see it again.
      const base = listed?.contentHash === contentHash ? listed : { path, classifiedWith: '', extractions: {} };
      const checks = { ...(known?.contentHash === contentHash && known.checks) };
      if (text === '') checks[id] = { key: this.#keyFor(file), issues: [] };
      const raw = script === undefined && size > 0 ? undefined : { silenced: findSilencedLines(text) };
      const record = { ...base, signature, contentHash, checks, raw };
      return checks[id] ? { record } : { record, due: { file, text, checks } };
    } catch (error) {
      report('warn', `${path}: skipped: ${causeOf(error)}`);
      return {};
    }
  }
}
