import { describe, expect, test } from 'vitest';
import { plugin, probe, probed } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';

const FAILURE =
  'const failure = (work) => work.then(() => "no error", (error) => `${error.name}: ${error.message}`);\n';
const kvPlugin = (body, storage = {}, more = {}) =>
  plugin('lab', { 'main.js': probe(FAILURE + body), ...more }, { storage: { mode: 'kv', ...storage } });
const FIRST =
  'CREATE TABLE plugin_tea_log_cups (name TEXT NOT NULL, size INTEGER); CREATE INDEX by_name ON cups (name);';

function sqlPlugin(body, migrations = [FIRST], storage = {}, more = {}) {
  const files = Object.fromEntries(migrations.map((sql, index) => [`sql/${index + 1}.sql`, sql]));
  const manifest = { storage: { mode: 'dedicated', tables: ['cups'], migrations: Object.keys(files), ...storage } };
  return plugin(
    'tea-log',
    { 'main.js': probe(`${FAILURE}const { db, write } = ctx.store;\n${body}`), ...files, ...more },
    manifest,
  );
}

describe.concurrent('the key-value store', () => {
  test('is there only when declared', async () => {
    expect(probed(await createProject(plugin('lab', { 'main.js': probe("return 'store' in ctx;") })).scan())).toBe(
      false,
    );
  });

  test('keeps values between scans, but not those of a dry run, until the plugin is forgotten', async () => {
    const project = createProject(
      kvPlugin("const runs = (await ctx.store.get('runs')) + 1; await ctx.store.set('runs', runs); return runs;"),
    );
    expect(probed(await project.scan())).toBe(1);
    expect(probed(await project.scan('--dry-run'))).toBe(2);
    expect(probed(await project.scan())).toBe(2);
    expect((await project.sm('plugins', 'forget', 'lab')).code).toBe(2);
    await project.sm('plugins', 'forget', 'lab', '--yes');
    expect(probed(await project.scan())).toBe(1);
  });

  test('checks values against storage.schema', async () => {
    const body =
      "await ctx.store.set('a', { when: '2025-01-01' }); return [await failure(ctx.store.set('b', { when: 'soon' })), (await ctx.store.list()).length];";
    const schemas = {
      'value.json': { properties: { when: { $ref: 'date.json' } } },
      'date.json': { type: 'string', format: 'date' },
    };
    const result = await createProject(kvPlugin(body, { schema: 'value.json' }, schemas)).scan();
    expect(probed(result)).toEqual([expect.stringContaining('`when` must match format "date"'), 1]);
  });

  test('a schema that does not compile is a load error', async () => {
    const project = createProject(kvPlugin('', { schema: 'value.json' }, { 'value.json': { type: 'tea' } }));
    expect(await project.plugin('lab')).toMatchObject({
      status: 'load-error',
      statusReason: expect.stringContaining('value.json does not compile'),
    });
  });

  test('stops at its quota, where replacing a value still works', async () => {
    const body = `const value = 'x'.repeat(1e6); let stored = 0;
      const full = await failure((async () => { for (;;) { await ctx.store.set('k' + stored, value); stored++; } })());
      return [stored, full, await failure(ctx.store.set('k0', value))];`;
    const project = createProject(kvPlugin(body));
    expect(probed(await project.scan())).toEqual([
      67,
      expect.stringMatching(/^KvOperationFailedError: The store is full/),
      'no error',
    ]);
    expect((await project.json('plugins', 'doctor', 'lab')).plugins[0].diagnostics).toMatchObject([
      { code: 'store-size', severity: 'warn' },
    ]);
  });
});

describe.concurrent('dedicated storage', () => {
  test('reads and writes a table under either name', async () => {
    const body = `await write('cups', { name: 'plugin_tea_log_cups', size: 1 });
      await write('plugin_tea_log_cups', { name: 2, size: true });
      const { changes, lastInsertRowid } = await db.run('INSERT INTO "plugin_tea_log_cups" VALUES (:name, :size)', { name: 'c', size: 1.5 });
      return [changes, lastInsertRowid, await db.all('SELECT * FROM cups'), await db.get("SELECT size FROM plugin_tea_log_cups WHERE name = 'plugin_tea_log_cups'"),
        (await db.get('SELECT 1 FROM cups WHERE name = ?', ['none'])) === undefined, await db.all("SELECT value FROM json_each('[7]')")];`;
    const rows = [
      { name: 'plugin_tea_log_cups', size: 1 },
      { name: '2', size: 1 },
      { name: 'c', size: 1.5 },
    ];
    expect(probed(await createProject(sqlPlugin(body)).scan())).toEqual([
      1,
      3,
      rows,
      { size: 1 },
      true,
      [{ value: 7 }],
    ]);
  });

  test('commits or rolls back a transaction, and does not nest one', async () => {
    const body = `await db.transaction((tx) => tx.run("INSERT INTO cups (name) VALUES ('kept')"));
      const thrown = await failure(db.transaction(async (tx) => { await tx.run("INSERT INTO cups (name) VALUES ('lost')"); throw new Error('undo'); }));
      const nested = await failure(db.transaction((tx) => tx.transaction(() => {})));
      return [thrown, nested, await db.all('SELECT name FROM cups')];`;
    expect(probed(await createProject(sqlPlugin(body)).scan())).toEqual([
      'Error: undo',
      expect.stringMatching(/^ScopedDbViolationError/),
      [{ name: 'kept' }],
    ]);
  });

  test('rolls back a transaction that its call left open', async () => {
    const body = `const before = await db.all('SELECT * FROM cups');
      await new Promise((inside) => db.transaction(async () => { await write('cups', { name: 'lost' }); inside(); await new Promise(() => {}); }));
      return before;`;
    const project = createProject(sqlPlugin(body));
    await project.scan();
    expect(probed(await project.scan())).toEqual([]);
  });

  test('refuses everything but queries on its own tables, and the plugin goes on', async () => {
    const refused = [
      'DROP TABLE cups',
      'CREATE TABLE more (x)',
      'ALTER TABLE cups ADD x',
      'PRAGMA max_page_count = 9999999',
      'SELECT * FROM pragma_database_list',
      'BEGIN',
      'VACUUM',
      'SELECT 1; DROP TABLE cups',
      'SELECT * FROM plugin_other_cups',
      "SELECT load_extension('x')",
    ];
    const body = `const names = [];
      for (const sql of ${JSON.stringify(refused)}) names.push(await db.run(sql).catch((error) => error instanceof ScopedDbViolationError || sql + error));
      return [names, await failure(write('sqlite_schema', { name: 'x' })), await db.all('SELECT * FROM cups')];`;
    const files = sqlPlugin(body);
    files['.skill-map/plugins/tea-log/main.js'] += "import { ScopedDbViolationError } from 'skill-map-host/sdk';";
    expect(probed(await createProject(files).scan())).toEqual([
      refused.map(() => true),
      expect.stringMatching(/^ScopedDbViolationError/),
      [],
    ]);
  });

  test('checks rows against storage.schemas, and stops at its quota', async () => {
    const body = `return [await failure(write('cups', { name: 'a', size: -1 })),
      await failure(db.run('WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 70) INSERT INTO cups SELECT i, zeroblob(1000000) FROM n'))];`;
    const files = sqlPlugin(
      body,
      [FIRST],
      { schemas: { cups: 'cup.json' } },
      { 'cup.json': { properties: { size: { minimum: 0 } } } },
    );
    expect(probed(await createProject(files).scan())).toEqual([
      expect.stringContaining('`size` must be >= 0'),
      expect.stringContaining('The store is full'),
    ]);
  });

  test('a failed migration is a load error and leaves the data as it was', async () => {
    const body = "await write('cups', { name: 'cup' }); return db.all('SELECT * FROM cups');";
    const project = createProject(sqlPlugin(body));
    await project.scan();
    project.write(sqlPlugin(body, [FIRST, "DELETE FROM cups; ALTER TABLE cups ADD colour DEFAULT 'blue';", 'NOT SQL']));
    expect(await project.plugin('tea-log')).toMatchObject({
      status: 'load-error',
      statusReason: expect.stringMatching(/^sql\/3\.sql: a migration failed/),
    });
    project.write(sqlPlugin(body, [FIRST, "ALTER TABLE cups ADD colour DEFAULT 'green';"]));
    expect(probed(await project.scan())).toEqual(Array(2).fill({ name: 'cup', size: null, colour: 'green' }));

    project.write(sqlPlugin(body));
    expect((await project.plugin('tea-log')).statusReason).toContain('has had 2 migrations');
    await project.sm('plugins', 'forget', 'tea-log', '--yes');
    expect(probed(await project.scan())).toHaveLength(1);
  });

  test('with autoMigrate off, doctor shows the pending migration and db migrate applies it', async () => {
    const project = createProject({ ...sqlPlugin('return 1;'), '.skill-map/settings.json': { autoMigrate: false } });
    expect((await project.json('plugins', 'doctor', 'tea-log')).plugins[0].diagnostics).toMatchObject([
      { code: 'migrations-pending', file: 'sql/1.sql' },
    ]);
    await project.sm('db', 'migrate');
    expect((await project.plugin('tea-log')).status).toBe('enabled');
  });
});
