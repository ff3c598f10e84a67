// Runs the rules for one file on the files that have no result yet.
import type { Issue, Node } from '../../../spec/index.ts';
import type { Listing } from '../../files/listing.ts';
import { rawFilesOf } from '../../runtime/confidential.ts';
import { FileCalls } from '../../runtime/file-calls.ts';
import { enabledExtensions } from '../../runtime/plugin.ts';
import { HOST_RULE_IDS, ruleIdsOf } from '../../runtime/rule-ids.ts';
import { Pack } from '../../sandbox/pack.ts';
import { packedParts, type Subject } from '../extract.ts';
import type { ScanPorts, ScanRequest } from '../ports.ts';
import type { FileRecord } from '../record.ts';
import { settingsFor } from '../rule-settings.ts';
import { RawCheck } from './raw-check.ts';
import type { Survey } from './raw-files.ts';
import { readReports } from './reports.ts';
import { type FileRule, type Setup, type SetupPorts, setupFinder } from './setup.ts';

export interface FileSubject extends Omit<Subject, 'extractions'> {
  text: string;
  /** The same, but with the secrets of a confidential node. */
  rawText?: string;
  /** What is already known; new results are added to it. */
  checks: NonNullable<FileRecord['checks']>;
}

/** A call takes a few files, to save messages, but few enough that the cores end together and a failure costs little. */
const CALL_CHARS = 64_000;
const CALL_FILES = 100;
const CALLS_AT_LEAST = 64;

export class FileChecks {
  readonly #ports: SetupPorts;
  readonly #calls: FileCalls;
  readonly #rules: Map<FileRule, (path: string) => Setup | undefined>;
  readonly #rawChecks: RawCheck[];
  readonly #listing: Listing;
  readonly #takenIds: Set<string>;
  readonly #filesPerCall: number;
  #isWarm = false;

  constructor(rules: FileRule[], listing: Listing, ports: SetupPorts & Pick<ScanPorts, 'plugins'>) {
    this.#ports = ports;
    this.#calls = new FileCalls(ports.run);
    const isOff = ({ plugin, metadata }: FileRule, id: string) => {
      const { severity, overrides } = settingsFor(ports.settings, plugin.id, metadata.id, id);
      return severity === 'off' && !overrides;
    };
    const wanted = rules.filter((rule) => !ruleIdsOf(rule).every((id) => isOff(rule, id)));
    this.#rules = new Map(wanted.map((rule) => [rule, setupFinder(rule, listing, ports)]));
    this.#rawChecks = [...this.#rules].flatMap(([rule, setupAt]) =>
      rawFilesOf(rule) ? new RawCheck(rule, setupAt, this.#calls, ports) : [],
    );
    this.#listing = listing;
    const builtIns = ports.plugins.filter(({ source }) => source === 'built-in');
    this.#takenIds = new Set([...HOST_RULE_IDS, ...enabledExtensions(builtIns, 'rule').flatMap(ruleIdsOf)]);
    this.#filesPerCall = Math.min(CALL_FILES, Math.ceil(listing.files.length / CALLS_AT_LEAST));
  }

  get usesLanes(): boolean {
    return this.#rules.size > this.#rawChecks.length;
  }

  /** Loads the rules while the host parses, once it is plain that they will be called. */
  warmUp(): void {
    if (!this.#isWarm) this.#ports.run.preload([...this.#rules.keys()], { lane: 0 });
    this.#isWarm = true;
  }

  isCurrent(node: Node, checks: FileRecord['checks']): boolean {
    return this.#setupsFor(node).every(([rule, { key }]) => checks?.[rule.id]?.key === key);
  }

  /** A record may hold results for other settings, or of a rule that is gone. */
  issuesIn({ facts, checks }: FileRecord): Issue[] {
    return (facts ? this.#setupsFor(facts.node) : []).flatMap(([rule, { key }]) => {
      const check = checks?.[rule.id];
      return check && (check.key === key || check.key === '') ? check.issues : [];
    });
  }

  async check(subjects: FileSubject[]): Promise<void> {
    for (const { node, checks } of subjects) {
      const keys = new Map(this.#setupsFor(node).map(([rule, { key }]) => [rule.id, key]));
      for (const [id, { key }] of Object.entries(checks)) if (keys.get(id) !== key) delete checks[id];
    }
    const due = subjects.filter(({ node, checks }) => !this.isCurrent(node, checks));
    const raw = due.map(({ node: { path, kind, provider }, text, rawText = text, checks }) => ({
      file: { path, kind, provider },
      text: rawText,
      checks,
    }));
    const groups = this.usesLanes ? this.#groups(due) : [];
    await Promise.all([
      ...this.#rawChecks.map((check) => check.check(raw)),
      ...groups.map((group) => this.#checkGroup(group)),
    ]);
  }

  /** The issues of files that are no nodes, whose records are added to `records`. */
  async checkOthers(graph: Survey['graph'], request: ScanRequest, records: Map<string, FileRecord>): Promise<Issue[]> {
    const survey = { graph, listing: this.#listing, roots: request.roots, files: this.#ports.files };
    const issues: Issue[][] = [];
    for (const check of this.#rawChecks) issues.push(await check.checkOthers(survey, request, records));
    return issues.flat();
  }

  #setupsFor(node: Node): [FileRule, Setup][] {
    return [...this.#rules].flatMap(([rule, setupAt]): [FileRule, Setup][] => {
      const setup = (rule.metadata.applicableKinds?.includes(node.kind) ?? true) && setupAt(node.path);
      return setup ? [[rule, setup]] : [];
    });
  }

  #groups(subjects: FileSubject[]): FileSubject[][] {
    const groups: FileSubject[][] = [];
    let chars = 0;
    for (const subject of subjects) {
      const last = groups.at(-1);
      chars += subject.text.length;
      if (last && last.length < this.#filesPerCall && chars <= CALL_CHARS) last.push(subject);
      else [groups[groups.length], chars] = [[subject], subject.text.length];
    }
    return groups;
  }

  async #checkGroup(group: FileSubject[]): Promise<void> {
    const { run } = this.#ports;
    const pack = new Pack(group.flatMap((subject) => [...packedParts(subject), subject.text]));
    const tasks = group.flatMap((subject, index) =>
      this.#setupsFor(subject.node).flatMap(([rule, setup]) =>
        subject.checks[rule.id] || rawFilesOf(rule) ? [] : { rule, setup, subject, index },
      ),
    );
    await Promise.all(
      Map.groupBy(tasks, ({ setup }) => setup)
        .entries()
        .map(async ([{ key, options, ruleOptions, configFile }, alike]) => {
          const rule = alike[0]?.rule as FileRule;
          const items = alike.map(({ subject: { node, document, text }, index }) => ({
            input: { index, bodyOffset: document.bodyOffset },
            node: node.path,
            chars: text.length,
          }));
          const values = await this.#calls.check(rule, items, {
            pack,
            options,
            fileSetup: { ruleOptions, configFile },
          });
          for (const [
            position,
            {
              subject: { node, text, checks },
            },
          ] of alike.entries()) {
            if (values[position] === undefined) continue;
            const { issues, fault } = readReports(values[position], rule, node.path, text, this.#takenIds);
            if (fault) run.rejectOutput(rule, fault, node.path);
            // Without a key it is not reused, so the next scan reports the fault again.
            checks[rule.id] = { key: fault ? '' : key, issues };
          }
        }),
    );
    run.release(pack);
  }
}
