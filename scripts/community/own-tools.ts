// Each family's own tool: the configuration file that it shares with sm, and how to read what it finds.
import { basename, join } from 'node:path';
import type { Case, Family } from './cases.ts';
import { node } from './command.ts';

export const SAMPLE_FILE = 'sample.md';

export interface Finding {
  file: string;
  line?: number | null | undefined;
  column?: number | null | undefined;
  rule: string;
}

interface OwnTool {
  packages: string[];
  configFile: string;
  configuration(entry: Case): object;
  findings(entry: Case, project: string, modules: string): Promise<Finding[]>;
}

interface FileReport {
  path?: string;
  filePath?: string;
  messages: { line?: number | null; column?: number | null; ruleId?: string | null; source?: string | null }[];
}

function fromReports(json: string): Finding[] {
  if (!json.startsWith('[')) throw new Error(json.trim().split('\n').slice(0, 5).join(' '));
  return (JSON.parse(json) as FileReport[]).flatMap(({ path, filePath, messages }) =>
    messages.map(({ line, column, ruleId, source }) => ({
      file: basename(path ?? filePath ?? ''),
      line,
      column,
      rule: ruleId ?? source ?? '',
    })),
  );
}

const listed = ({ name, options }: Case) => (options === undefined ? [name] : [name, options]);

export const OWN_TOOLS: Record<Family, OwnTool> = {
  markdownlint: {
    packages: ['markdownlint-cli2'],
    configFile: '.markdownlint-cli2.jsonc',
    configuration: ({ name, options }) => ({ customRules: name === 'markdownlint' ? [] : [name], config: options }),
    async findings({ name }, project, modules) {
      const { stderr } = await node(
        [join(modules, 'markdownlint-cli2/markdownlint-cli2-bin.mjs'), SAMPLE_FILE],
        project,
      );
      const all = [...stderr.matchAll(/^(\S+?):(\d+)(?::(\d+))? (?:error|warning) ([^\s/]+)/gm)].map(
        ([, file = '', line, column, rule = '']) => ({
          file,
          line: Number(line),
          column: Number(column) || null,
          rule,
        }),
      );
      // The command always adds markdownlint's own rules, where sm does only if they are named.
      return all.filter(({ rule }) => name === 'markdownlint' || !/^MD0\d\d$/.test(rule));
    },
  },
  remark: {
    packages: ['remark-cli', 'remark-frontmatter', 'remark-lint', 'vfile-reporter-json'],
    configFile: '.remarkrc.json',
    configuration: (entry) => ({ plugins: ['remark-frontmatter', 'remark-lint', listed(entry)] }),
    async findings(_entry, project, modules) {
      const args = [join(modules, 'remark-cli/cli.js'), SAMPLE_FILE, '--no-stdout', '--report', 'json'];
      return fromReports((await node(args, project)).stderr);
    },
  },
  retext: {
    packages: [
      'unified',
      'vfile',
      'remark-parse',
      'remark-frontmatter',
      'remark-gfm',
      'remark-retext',
      'retext-english',
    ],
    configFile: '.retextrc.json',
    configuration: (entry) => ({ plugins: [listed(entry)] }),
    async findings({ companions = [] }, project) {
      const args = [join(import.meta.dirname, 'retext-pipeline.ts'), SAMPLE_FILE, ...companions];
      const { stdout, stderr } = await node(args, project);
      return fromReports(stdout || stderr);
    },
  },
  textlint: {
    packages: ['textlint'],
    configFile: '.textlintrc.json',
    configuration: ({ name, options }) => ({
      rules: { [name.replace(/(^|\/)textlint-rule-/, '$1')]: options ?? true },
    }),
    async findings(_entry, project, modules) {
      const args = [join(modules, 'textlint/bin/textlint.js'), '--format', 'json', SAMPLE_FILE];
      const { stdout, stderr } = await node(args, project);
      // sm leaves out the preset or scope that textlint puts before a rule's name.
      return fromReports(stdout || stderr).map((finding) => ({ ...finding, rule: basename(finding.rule) }));
    },
  },
};
