// A real npm registry on loopback, with no uplink.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { rsort } from 'semver';
import { runServer } from 'verdaccio';
import { afterAll } from 'vitest';
import { foldersOf, manifestIn } from './libraries.ts';
import { tarballOf } from './packages.ts';
import { createProject, REPOSITORY, temporaryFolder, writeFiles } from './project.ts';

const servers = [];
afterAll(() => {
  for (const server of servers) server.close().closeAllConnections();
});

/** What a family's adapter needs, besides its rules. */
export const engineOf = (family) =>
  Object.keys(JSON.parse(readFileSync(join(REPOSITORY, 'adapters', family, 'family.json'), 'utf8')).engine);

/** With `isPrivate` it demands a token even to read, which costs it a password hash for every request. */
export async function startRegistry({ isPrivate = false } = {}) {
  const storage = temporaryFolder();
  const server = await runServer({
    storage,
    configPath: storage,
    self_path: storage,
    auth: { htpasswd: { file: `${storage}/htpasswd` } },
    packages: { '**': { access: isPrivate ? '$authenticated' : '$all', publish: '$authenticated' } },
    uplinks: {},
    web: { enable: false },
    log: { type: 'stdout', level: 'fatal' },
  });
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const host = `//127.0.0.1:${server.address().port}/`;
  const account = {
    method: 'PUT',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ name: 'author', password: 'steep-four-minutes' }),
  };
  const { token } = await (await fetch(`http:${host}-/user/org.couchdb.user:author`, account)).json();
  const versionsByName = new Map();
  const fileOf = ({ name, version }) => `${basename(name)}-${version}.tgz`;

  /** Writes straight into the registry's storage, since `npm publish` takes a second for each package. */
  function add(manifest, files = {}) {
    const { name, version } = manifest;
    const tarball = tarballOf({ 'package.json': manifest, ...files });
    const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
    const dist = { integrity, tarball: `http:${host}${name}/-/${fileOf(manifest)}` };
    const versions = { ...versionsByName.get(name), [version]: { ...manifest, dist } };
    versionsByName.set(name, versions);
    const packument = { name, versions, 'dist-tags': { latest: rsort(Object.keys(versions))[0] }, time: {} };
    writeFiles(join(storage, name), { 'package.json': packument, [fileOf(manifest)]: tarball });
  }

  return {
    server,
    url: `http:${host}`,
    auth: `${host}:_authToken=${token}\n`,
    add,
    /** Publishes installed packages, with all that they depend on. */
    seed(names) {
      for (const folder of foldersOf(names)) add(manifestIn(folder), filesIn(folder));
    },
    /** Serves other bytes than those that the metadata vouches for. */
    tamper: (manifest, files) =>
      writeFiles(join(storage, manifest.name), {
        [fileOf(manifest)]: tarballOf({ 'package.json': manifest, ...files }),
      }),
    /** Points a user's npm settings here. */
    serve(project = createProject()) {
      project.writeHome({ '.npmrc': `registry=http:${host}\n` });
      return project;
    },
  };
}

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .filter((path) => !/(^|\/)node_modules\/|\.map$/.test(path));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path))]));
}
