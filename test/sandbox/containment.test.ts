import { describe, expect, test } from 'vitest';
import { extractor, plugin, probe, probed, rule } from '../support/plugins.ts';
import { createProject } from '../support/project.ts';
import { expectContained } from './contained.ts';
import { TRESPASSING } from './misbehaviours.ts';

describe.concurrent('a plugin that', () => {
  test.each(TRESPASSING)('$name', expectContained);
});

describe.concurrent('the sandbox', () => {
  test('holds nothing of Node', async () => {
    const body = `const escaped = ctx.log.constructor('return globalThis')();
      return {
        require: typeof require, module: typeof globalThis.module, buffer: typeof Buffer,
        process: Object.keys(escaped.process), home: process.env.HOME ?? null, names: Object.keys(process.env),
        imported: await import('node:' + 'fs'.trim()).then(() => true, () => false),
      };`;
    const result = await createProject(plugin('curious', { 'main.js': probe(body) })).scan();
    expect(probed(result)).toEqual({
      require: 'undefined',
      module: 'undefined',
      buffer: 'undefined',
      process: ['env'],
      home: null,
      names: [],
      imported: false,
    });
  });

  test('gives each extension its own globals', async () => {
    const files = plugin('pair', {
      'a.js': rule('globalThis.shared = 1; return [];'),
      'b.js': probe('return typeof shared;'),
    });
    expect(probed(await createProject(files).scan())).toBe('undefined');
  });

  test('skips a plugin after three failures, and --strict then fails the scan', async () => {
    const notes = Object.fromEntries([...'abcdef'].map((name) => [`${name}.md`, '']));
    const project = createProject({
      ...notes,
      ...plugin('bad', { 'main.js': extractor("throw new Error('no');"), 'rule.js': probe('return 1;') }),
    });
    const { code, stdout, stderr } = await project.sm('scan', '--json', '--strict');
    expect(JSON.parse(stdout).issues.map(({ nodeIds }) => nodeIds[0])).toEqual(['a.md', 'b.md', 'c.md']);
    expect(stderr).toContain('skipped for the rest of the scan');
    expect(code).toBe(1);
  });
});
