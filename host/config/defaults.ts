import type { Policy, SettingsFile } from '../../spec/index.ts';

type Section<Key extends keyof SettingsFile> = Required<NonNullable<SettingsFile[Key]>>;

/** The settings with every default filled in. */
export interface Settings
  extends Required<Omit<SettingsFile, '$schema' | 'scan' | 'sandbox' | 'jobs' | 'history' | 'i18n'>> {
  scan: Section<'scan'> & { watch: { debounceMs: number } };
  sandbox: Section<'sandbox'>;
  history: Section<'history'>;
  i18n: Section<'i18n'>;
  jobs: Omit<Section<'jobs'>, 'preambleFile'> & {
    retention: { completed: number | null; failed: number | null };
    preambleFile?: string;
  };
}

export interface PolicySet {
  /** Each file's policies are judged on their own, so that one file cannot loosen another's. */
  origin: string;
  policies: Policy[];
}

export const DEFAULT_SETTINGS: Settings = {
  schemaVersion: 1,
  autoMigrate: true,
  tokenizer: 'cl100k_base',
  providers: [],
  roots: [],
  ignore: [],
  scan: {
    tokenize: true,
    strict: false,
    followSymlinks: false,
    maxFileSizeBytes: 1024 * 1024,
    frontmatter: 'platform',
    watch: { debounceMs: 300 },
  },
  plugins: {},
  rules: {},
  policies: [],
  sandbox: {
    maxPlugins: 100,
    maxExtensions: 500,
    memoryMb: 1024,
    timeoutMs: 30_000,
    storesMb: 512,
    requireKernel: false,
  },
  history: { share: false },
  jobs: {
    ttlSeconds: 3600,
    graceMultiplier: 3,
    minimumTtlSeconds: 60,
    perActionTtl: {},
    perActionPriority: {},
    retention: { completed: 30 * 24 * 3600, failed: null },
    runner: [
      'claude',
      '-p',
      '--output-format',
      'json',
      '--tools',
      '',
      '--strict-mcp-config',
      '--no-session-persistence',
      '--safe-mode',
      '--disable-slash-commands',
    ],
    maxRunnerCalls: 10,
  },
  i18n: { locale: 'en' },
};
