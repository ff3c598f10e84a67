/** The database's `user_version` is how many of these it has had. Add to the end, and never edit one that was released. */
export const MIGRATIONS: { name: string; sql: string }[] = [
  {
    name: '001_initial',
    sql: `
CREATE TABLE scan_meta (
  id INTEGER PRIMARY KEY CHECK (id = 1), scope TEXT NOT NULL, roots_json TEXT NOT NULL, providers_json TEXT NOT NULL,
  scanned_at INTEGER NOT NULL, scanned_by_json TEXT NOT NULL, stats_json TEXT NOT NULL, timings_json TEXT NOT NULL
);
CREATE TABLE scan_nodes (
  path TEXT PRIMARY KEY, kind TEXT NOT NULL, provider TEXT NOT NULL, title TEXT,
  body_hash TEXT NOT NULL, frontmatter_hash TEXT NOT NULL, digest TEXT NOT NULL, node_json TEXT NOT NULL
);
CREATE TABLE scan_links (
  source_path TEXT NOT NULL, position INTEGER NOT NULL, target_path TEXT NOT NULL, kind TEXT NOT NULL, link_json TEXT NOT NULL,
  PRIMARY KEY (source_path, position)
);
CREATE TABLE scan_issues (
  position INTEGER PRIMARY KEY, rule_id TEXT NOT NULL, severity TEXT NOT NULL, message TEXT NOT NULL, issue_json TEXT NOT NULL
);
CREATE TABLE scan_cache (path TEXT PRIMARY KEY, cache_key TEXT NOT NULL, record_json TEXT NOT NULL);
CREATE TABLE node_enrichments (
  node_id TEXT NOT NULL, extractor_id TEXT NOT NULL, body_hash TEXT NOT NULL, value_json TEXT NOT NULL,
  is_probabilistic INTEGER NOT NULL, enriched_at INTEGER NOT NULL,
  PRIMARY KEY (node_id, extractor_id)
);
CREATE TABLE state_jobs (
  id TEXT PRIMARY KEY, action_id TEXT NOT NULL, action_version TEXT NOT NULL, node_id TEXT NOT NULL,
  content_hash TEXT NOT NULL, nonce TEXT NOT NULL, priority INTEGER NOT NULL,
  status TEXT NOT NULL CHECK (status IN ('queued', 'running', 'completed', 'failed')), failure_reason TEXT, runner TEXT,
  ttl_seconds INTEGER NOT NULL, created_at INTEGER NOT NULL, claimed_at INTEGER, finished_at INTEGER, expires_at INTEGER,
  submitted_by TEXT, task_json TEXT NOT NULL
);
CREATE INDEX ix_state_jobs_queue ON state_jobs (status, priority DESC, created_at);
CREATE INDEX ix_state_jobs_node ON state_jobs (node_id, content_hash);
CREATE TABLE state_job_contents (content_hash TEXT PRIMARY KEY, content TEXT NOT NULL, created_at INTEGER NOT NULL);
CREATE TABLE state_executions (
  id TEXT PRIMARY KEY, extension_id TEXT NOT NULL, extension_version TEXT NOT NULL, node_id TEXT NOT NULL,
  content_hash TEXT, body_hash TEXT, status TEXT NOT NULL, failure_reason TEXT, error TEXT, exit_code INTEGER, runner TEXT,
  model TEXT, started_at INTEGER NOT NULL, finished_at INTEGER NOT NULL, duration_ms INTEGER,
  tokens_in INTEGER, tokens_out INTEGER, report_json TEXT, job_id TEXT
);
CREATE INDEX ix_state_executions_node ON state_executions (node_id);
CREATE TABLE state_summaries (
  node_id TEXT NOT NULL, summarizer_action_id TEXT NOT NULL, kind TEXT NOT NULL, summarizer_version TEXT NOT NULL,
  body_hash_at_generation TEXT NOT NULL, generated_at INTEGER NOT NULL, summary_json TEXT NOT NULL,
  PRIMARY KEY (node_id, summarizer_action_id)
);
CREATE TABLE state_plugin_kvs (
  plugin_id TEXT NOT NULL, node_id TEXT NOT NULL, key TEXT NOT NULL, value_json TEXT NOT NULL, updated_at INTEGER NOT NULL,
  PRIMARY KEY (plugin_id, node_id, key)
);
CREATE TABLE state_plugin_calls (
  plugin_id TEXT NOT NULL, capability TEXT NOT NULL, subject TEXT NOT NULL, outcome TEXT NOT NULL,
  reason TEXT, count INTEGER NOT NULL, last_at INTEGER NOT NULL,
  PRIMARY KEY (plugin_id, capability, subject, outcome)
);
CREATE TABLE state_plugin_failures (
  id INTEGER PRIMARY KEY, plugin_id TEXT NOT NULL, plugin_hash TEXT NOT NULL, failed_at INTEGER NOT NULL, failure_json TEXT NOT NULL
);
CREATE TABLE config_plugins (plugin_id TEXT PRIMARY KEY, enabled INTEGER NOT NULL, updated_at INTEGER NOT NULL);
`,
  },
];
