import { plural } from '../../sdk/internal/plural.ts';
import { causeOf } from '../errors.ts';
import { findRunner } from '../jobs/runner.ts';
import { describeUnknownId, unknownIdsIn } from '../plugins/named-ids.ts';
import type { Project } from '../project/project.ts';
import { enabledExtensions, isBroken } from '../runtime/plugin.ts';
import { describeLayers } from '../sandbox/kernel/layers.ts';
import type { Database } from '../store/database.ts';
import { countClaimable, countContentFaults } from '../store/jobs.ts';
import { MIGRATIONS } from '../store/migrations.ts';
import { countNodeState } from '../store/node-state.ts';
import { schemaVersion } from '../store/open.ts';
import { loadNodes } from '../store/scans.ts';
import { examine, missingPlugins } from './plugin-health.ts';
import { checkRuntime } from './runtime-health.ts';

export interface HealthCheck {
  id: string;
  status: 'ok' | 'warn' | 'error';
  message: string;
}

type Finding = [status: HealthCheck['status'], message: string];

const NO_DATABASE: Finding = ['ok', 'there is no database yet'];

/** Each check stands alone, so that a damaged database still lets the others speak. */
const CHECKS: Record<string, (project: Project, db: () => Promise<Database | undefined>) => Promise<Finding>> = {
  async settings(project) {
    const { settings } = project.config;
    // Plugins that cannot be listed are for their own check to report.
    const plugins = await project.plugins().catch(() => undefined);
    const unknown = plugins ? unknownIdsIn(settings, plugins) : [];
    return unknown.length > 0
      ? ['warn', unknown.map(describeUnknownId).join(' ')]
      : ['ok', `valid, with ${plural(settings.policies.length, 'policy')}`];
  },
  async sandbox({ pool }) {
    const {
      node,
      isolatedVm,
      diagnostics: [fault],
    } = await checkRuntime(pool);
    return fault ? ['error', `${fault.message}. ${fault.fix}`] : ['ok', `Node ${node}, isolated-vm ${isolatedVm}`];
  },
  // Other systems have none of these layers, and a warning that nobody can mend would hide those that they can.
  async kernel({ pool: { missingLayers } }) {
    return ['ok', missingLayers ? describeLayers(missingLayers) : 'unknown, since the sandbox did not start'];
  },
  async database(_project, open) {
    const db = await open();
    if (!db) return ['warn', 'there is none yet. Run `sm scan`.'];
    const verdict = db.connection.pragma('quick_check', { simple: true });
    if (verdict !== 'ok') return ['error', `damaged: ${verdict}. Run \`sm db restore\` or \`sm db reset --hard\`.`];
    return ['ok', `intact, at schema ${schemaVersion(db.connection)} of ${MIGRATIONS.length}`];
  },
  async orphans(_project, open) {
    const db = await open();
    if (!db) return NO_DATABASE;
    const live = new Set(loadNodes(db).map(({ path }) => path));
    const rows = [...countNodeState(db)].reduce((sum, [path, count]) => sum + (live.has(path) ? 0 : count), 0);
    return rows > 0
      ? ['warn', `files that are not in the scan have ${plural(rows, 'row')}. See \`sm orphans\`.`]
      : ['ok', 'none'];
  },
  async jobs(_project, open) {
    const db = await open();
    if (!db) return NO_DATABASE;
    const { missing, unused } = countContentFaults(db);
    if (missing > 0) return ['error', `the content of ${plural(missing, 'job')} is lost. Cancel and submit again.`];
    return unused > 0
      ? ['warn', `${plural(unused, 'prompt')} without a job. Run \`sm job prune\`.`]
      : ['ok', 'consistent'];
  },
  async plugins(project) {
    const all = await project.plugins();
    const broken = [...all.filter(isBroken), ...missingPlugins(all, project)];
    if (broken.length === 0) return ['ok', `${all.filter(({ status }) => status === 'enabled').length} enabled`];
    const severity = broken.every(({ status }) => status === 'disabled') ? 'warn' : 'error';
    return [severity, `${broken.map(({ id, status }) => `${id} (${status})`).join(', ')}. Run \`sm plugins doctor\`.`];
  },
  async providers(project, open) {
    const [all, db] = [await project.plugins(), await open()];
    const matched = new Set(db && loadNodes(db).map(({ provider }) => provider));
    const complaints: string[] = [];
    for (const { id, metadata, plugin } of enabledExtensions(
      all.filter(({ source }) => source !== 'built-in'),
      'provider',
    )) {
      if (db && !matched.has(metadata.id)) complaints.push(`${id} matched no file`);
      const { diagnostics } = await examine(plugin, all, project);
      complaints.push(
        ...diagnostics
          .filter(({ code }) => code === 'exploration-dir-missing')
          .map(({ message }) => `${id}: ${message}`),
      );
    }
    return complaints.length > 0
      ? ['warn', complaints.join('; ')]
      : ['ok', [...matched].sort().join(', ') || 'none has matched a file'];
  },
  async runner(project, open) {
    const found = findRunner(project);
    if (found) return ['ok', found.join(' ')];
    const db = await open();
    const waiting = db ? countClaimable(db, {}) - countClaimable(db, { withoutRunner: true }) : 0;
    const missing = `\`${project.config.settings.jobs.runner[0]}\` is not installed`;
    return waiting > 0
      ? [
          'warn',
          `${missing}, and ${plural(waiting, 'job')} ${waiting === 1 ? 'waits' : 'wait'} for it. See \`jobs.runner\`.`,
        ]
      : ['ok', `${missing}; only jobs that call a model need it`];
  },
};

export async function checkHealth(project: Project): Promise<HealthCheck[]> {
  const checks: HealthCheck[] = [];
  for (const [id, check] of Object.entries(CHECKS)) {
    const [status, message] = await check(project, () => project.storage.existingDatabase()).catch(
      (error: unknown): Finding => ['error', causeOf(error)],
    );
    checks.push({ id, status, message });
  }
  return checks;
}
