import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { pluginFiles, probe, under } from './plugins.ts';
import { temporaryFolder, writeFiles } from './project.ts';

/** A plugin called `tea` whose one issue says its version and how often it has run. */
export function teaPackage({ version = '1.0.0', manifest = {}, npm = {}, files = {} } = {}) {
  const body = `const runs = (await ctx.store.get('runs')) + 1; await ctx.store.set('runs', runs); return ['${version}', runs];`;
  return {
    ...pluginFiles('tea', { 'main.js': probe(body) }, { version, storage: { mode: 'kv' }, ...manifest }),
    'package.json': { name: 'sm-tea', version, ...npm },
    ...files,
  };
}

export function folderOf(files) {
  const folder = temporaryFolder();
  writeFiles(folder, files);
  return folder;
}

/** `entries` are further tar headers, such as links. */
export function tarballOf(files, entries = []) {
  const members = Object.entries(under('package', files)).map(([path, content]) => ({
    path,
    type: 'File',
    content: Buffer.from(typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content)),
  }));
  const blocks = [...members, ...entries].flatMap(({ content = Buffer.alloc(0), ...fields }) => {
    const header = Buffer.alloc(512);
    new Header({ mode: 0o644, size: content.length, mtime: new Date(0), ...fields }).encode(header);
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export function commitAll(folder, tag = undefined) {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd: folder,
      stdio: 'pipe',
    });
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--message', 'A version');
  if (tag) git('tag', tag);
  return git('rev-parse', 'HEAD').toString().trim();
}

export const lockOf = (root) => JSON.parse(readFileSync(join(root, '.skill-map/plugins.lock.json'), 'utf8'));
