// The packages to compare, each with the file that sets it off.
import { JAPANESE, PROSE, UNTIDY } from './samples.ts';

export type Family = 'markdownlint' | 'remark' | 'retext' | 'textlint';

export interface Case {
  family: Family;
  name: string;
  sample: string;
  /** For markdownlint its whole configuration, and for the others what stands beside the package's name. */
  options?: unknown;
  /** Packages that hold no rule, but that this one needs. */
  companions?: string[];
  /** Other files of the project. */
  files?: Record<string, string>;
}

type Row = [name: string, sample: string, extras?: Pick<Case, 'options' | 'companions' | 'files'>];

const ROWS: Record<Family, Row[]> = {
  markdownlint: [
    ['markdownlint', UNTIDY],
    ['@github/markdownlint-github', UNTIDY],
    ['markdownlint-rule-relative-links', UNTIDY],
    [
      'markdownlint-rule-search-replace',
      UNTIDY,
      { options: { 'search-replace': { rules: [{ name: 'tab', message: 'Say so', searchPattern: '/ta[bi]l?/g' }] } } },
    ],
    ['markdownlint-rule-extended-ascii', UNTIDY],
    ['markdownlint-rule-titlecase', UNTIDY],
    ['@silvermine/markdownlint-rule-indent-alignment', UNTIDY],
    ['markdownlint-rule-title-case-style', UNTIDY],
  ],
  remark: [
    ['remark-preset-lint-recommended', UNTIDY],
    ['remark-preset-lint-consistent', UNTIDY],
    ['remark-preset-lint-markdown-style-guide', UNTIDY],
    ['remark-preset-lint-node', UNTIDY],
    ['remark-lint-no-tabs', UNTIDY],
    // It has no address, so that the comparison never makes a request.
    ['remark-lint-no-dead-urls', PROSE],
    [
      'remark-lint-frontmatter-schema',
      UNTIDY,
      { options: { embed: { type: 'object', properties: { title: { type: 'number' } }, required: ['owner'] } } },
    ],
    ['remark-lint-first-heading-level', UNTIDY, { options: 2 }],
    ['remark-lint-heading-whitespace', UNTIDY],
    ['remark-lint-no-empty-sections', UNTIDY],
    ['remark-lint-write-good', PROSE],
    ['remark-lint-prohibited-strings', PROSE, { options: [{ no: 'Github', yes: 'GitHub' }] }],
  ],
  retext: [
    ['retext-profanities', PROSE],
    ['retext-equality', PROSE],
    ['retext-indefinite-article', PROSE],
    ['retext-repeated-words', PROSE],
    ['retext-quotes', PROSE],
    ['retext-contractions', PROSE],
    ['retext-preset-wooorm', PROSE],
    ['retext-spell', PROSE, { companions: ['dictionary-en'] }],
    ['retext-simplify', PROSE, { options: { ignore: ['very'] } }],
    ['retext-readability', PROSE],
    ['retext-passive', PROSE],
  ],
  textlint: [
    [
      'textlint-rule-prh',
      PROSE,
      {
        options: { rulePaths: ['terms.yml'] },
        files: { 'terms.yml': 'version: 1\nrules:\n  - expected: GitHub\n' },
      },
    ],
    ['textlint-rule-sentence-length', PROSE],
    ['@textlint-rule/textlint-rule-no-unmatched-pair', PROSE],
    ['textlint-rule-preset-jtf-style', JAPANESE],
    ['textlint-rule-max-comma', PROSE, { options: { max: 2 } }],
    ['textlint-rule-preset-ja-technical-writing', JAPANESE],
    ['textlint-rule-preset-ja-spacing', JAPANESE],
    ['textlint-rule-common-misspellings', PROSE],
    ['textlint-rule-terminology', PROSE],
    ['textlint-rule-write-good', PROSE],
    ['textlint-rule-no-todo', PROSE],
    ['textlint-rule-en-capitalization', PROSE],
    ['textlint-rule-stop-words', PROSE],
    ['textlint-rule-spelling', PROSE, { options: { language: 'en' }, companions: ['dictionary-en'] }],
    ['textlint-rule-alex', PROSE],
  ],
};

export const CASES: Case[] = Object.entries(ROWS).flatMap(([family, rows]) =>
  rows.map(([name, sample, extras]) => ({ family: family as Family, name, sample, ...extras })),
);
