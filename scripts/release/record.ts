// Has a release store a project and say what it offers, for test/release/ to hold later code to.
// Usage: node scripts/release/record.ts <built checkout of the release> <its name>
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Installation } from './installation.ts';
import { listSurface, readProject, runExamples } from './observe.ts';
import { addExamples, takeSnapshot, writeSnapshot } from './snapshot.ts';

const [release, name] = process.argv.slice(2);
if (!release || !name) throw new Error('Usage: node scripts/release/record.ts <built checkout> <name>');
const out = join(import.meta.dirname, '../../test/release/fixtures', name);
const folder = realpathSync(mkdtempSync(join(tmpdir(), 'sm-release-')));
const sm = new Installation(resolve(release), join(folder, 'project'), join(folder, 'home'));

const skill = (title: string, body: string) => ['---', `name: ${title}`, 'description: Makes tea.', '---', body, ''];
const FILES = {
  'CLAUDE.md': ['Run /brewer, and read [[kettle]] and [the lost page](lost.md).', ''],
  'kettle.md': ['# Kettle', 'Thé, 茶 and 🍵.', ''],
  '.claude/skills/brewer/SKILL.md': skill('brewer', 'Boil the water.'),
  '.claude/skills/brewed/SKILL.md': skill('brewed', 'Nothing leads here.'),
  '.cursor/rules/tea.mdc': ['---', 'description: Tea', 'alwaysApply: true', '---', 'Warm the pot.', ''],
  '.skill-map/settings.json': [
    JSON.stringify({ schemaVersion: 1, rules: { 'required-sections': { options: { sections: { skill: ['Use'] } } } } }),
  ],
  '.skill-map/plugins/tally/plugin.json': [
    JSON.stringify({
      id: 'tally',
      version: '1.0.0',
      specCompat: '^1.0.0',
      extensions: ['count.js'],
      storage: { mode: 'kv' },
      security: { files: ['kettle.md'], reason: 'Reads one note.' },
    }),
  ],
  '.skill-map/plugins/tally/count.js': [
    "export default { id: 'count', kind: 'rule', version: '1.0.0', async evaluate(ctx) {",
    "  const scans = (await ctx.store.get('scans')) + 1;",
    "  await ctx.store.set('scans', scans);",
    "  await ctx.store.set('text', await ctx.readFile('kettle.md'), { nodePath: 'kettle.md' });",
    "  return [{ nodeIds: ['kettle.md'], severity: 'info', message: 'scan ' + scans }];",
    '} };',
  ],
};
const REPORT = {
  confidence: 0.9,
  safety: { injectionDetected: false, contentQuality: 'clean' },
  whatItCovers: 'How to make tea.',
};

async function storeProject(): Promise<void> {
  for (const id of ['history', 'slack-webhook']) {
    const { path } = await sm.json<{ path: string }>('plugins', 'pack', join(folder, 'examples', id));
    await sm.run('plugins', 'install', path, '--yes');
    rmSync(resolve(sm.root, path));
  }
  await sm.run('plugins', 'grant', 'tally', '--yes');
  await sm.run('plugins', 'disable', 'gemini');
  await sm.run('scan');
  await sm.run('check', '--update-baseline');
  writeFileSync(join(sm.root, 'later.md'), '[Not accepted](nowhere.md)\n');
  await sm.run('scan');

  await sm.run('job', 'submit', 'core/note-summarizer', '-n', 'CLAUDE.md');
  const { id, nonce } = await sm.json<{ id: string; nonce: string }>('job', 'claim');
  const report = join(folder, 'report.json');
  writeFileSync(report, JSON.stringify(REPORT));
  await sm.run('record', '--id', id, '--nonce', nonce, '--status', 'completed', '--report', report);
  rmSync(report);
  await sm.run('job', 'submit', 'core/note-summarizer', '-n', 'kettle.md');
}

function save(file: string, content: string | object): void {
  const text = typeof content === 'string' ? content : JSON.stringify(content, null, 1);
  writeFileSync(join(out, file), `${text.replaceAll(folder, '{{here}}')}\n`);
}

try {
  mkdirSync(out, { recursive: true });
  mkdirSync(sm.home);
  cpSync(join(sm.folder, 'examples/plugins'), join(folder, 'examples'), { recursive: true });
  writeSnapshot(FILES, sm.root);
  await storeProject();
  save('stored.json', takeSnapshot(folder, /\/(cache|node_modules)\/|\.db-\w+$|\.tgz$|job-key/));
  save('answers.json', await readProject(sm));
  save('surface.txt', (await listSurface(sm)).join('\n'));
  addExamples(join(folder, 'examples'), sm.root, sm.folder);
  save('examples.txt', (await runExamples(sm)).join('\n'));
} finally {
  rmSync(folder, { recursive: true });
}
