import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isAuthored, rememberAuthored } from '../../../authoring/authored.ts';
import { type LocatedPlugin, locatePlugin } from '../../../authoring/locate.ts';
import { checkHasTests, runTests } from '../../../authoring/run-tests.ts';
import { checkKind, checkNewId, scaffold } from '../../../authoring/scaffold.ts';
import { EXIT, SmError } from '../../../errors.ts';
import { isInside, isSymlink } from '../../../files/confine.ts';
import { writeFileAtomically } from '../../../files/json-file.ts';
import type { Layout } from '../../../files/layout.ts';
import { discover, PLUGINS_FOLDER } from '../../../plugins/discover.ts';
import { enabledExtensions } from '../../../runtime/plugin.ts';
import { formatBytes } from '../../print/issues.ts';
import { styled } from '../../print/terminal.ts';
import type { Session } from '../../shared/session.ts';

export async function create(session: Session, id: string, { kind, dir: parent }: { kind: string; dir?: string }) {
  checkKind(kind);
  checkNewId(id, kind);
  const project = session.open({ plugins: false });
  const { layout } = project;
  // Elsewhere than in a plugin root, only the built-in plugins are sure to be beside it.
  const rival = discover(layout, { plugins: parent === undefined }, project.report).find(
    ({ folderName }) => folderName === id,
  );
  const formatter =
    kind === 'formatter' &&
    enabledExtensions(await project.plugins(), kind).find(({ metadata }) => metadata.formatId === id);
  if (rival || formatter) {
    const place = rival && rival.source !== 'built-in' ? `in ${layout.display(rival.dir)}` : 'built in';
    throw new SmError('id-taken', `A ${rival ? 'plugin' : 'format'} \`${id}\` is already ${place}.`, {
      fix: 'Choose another id.',
    });
  }
  if (parent === undefined) layout.createStateFolder({ shareDatabase: project.config.settings.history.share });
  const dir = join(parent === undefined ? layout.statePath(PLUGINS_FOLDER) : resolve(layout.cwd, parent), id);
  const files = scaffold(dir, id, kind);
  rememberAuthored(layout, realpathSync.native(dir));
  session.print({ id, kind, path: dir, files }, () => {
    const name = parent === undefined ? id : layout.display(dir);
    session.out.line(
      `Created the ${kind} `,
      styled('bold', id),
      ` in ${layout.display(dir)}. Its code is in ${kind}.ts.`,
    );
    const steps = {
      test: 'run its tests',
      dev: 'try it on this project at each save',
      pack: 'make a tarball to share',
    };
    session.out.table(
      Object.entries(steps).map(([verb, what]) => [`sm plugins ${verb} ${name}`, styled('dim', what)]),
      { indent: '  ' },
    );
  });
}

export async function test(session: Session, name: string, yes: boolean | undefined): Promise<number> {
  const project = session.open();
  const source = locatePlugin(project, name);
  await agreeToTests(session, project.layout, source, yes);
  const ok = await runTests(source.dir, { toStderr: session.json, color: session.out.useColor });
  session.print({ id: source.id, ok }, () => {});
  return ok ? EXIT.ok : EXIT.issues;
}

export async function agreeToTests(session: Session, layout: Layout, source: LocatedPlugin, yes: boolean | undefined) {
  const { id, dir, isInstalled } = source;
  checkHasTests(dir);
  const warning = `The tests of ${id} are its author's own code. They run outside the sandbox, with all your rights.`;
  if (yes || (!isInstalled && isAuthored(layout, dir))) return session.out.status(styled('dim', warning));
  session.out.tell(styled('yellow', warning));
  await session.confirm(`${id} was ${isInstalled ? 'installed' : 'not created by you here'}. Run them?`, yes);
}

export async function pack(session: Session, name: string, { out = '.' }: { out?: string }): Promise<void> {
  const { packPlugin } = await import('../../../authoring/pack.ts');
  const project = session.open();
  const { id, dir } = locatePlugin(project, name);
  const { tarball, fileName, files, embedded, name: packageName, version } = await packPlugin(dir, project.pool);
  const path = resolve(project.layout.cwd, out, fileName);
  // A clone could hold a link by this name, which a write would follow.
  if (isSymlink(path)) throw new SmError('unwritable-file', `${fileName} is a symbolic link.`, { fix: 'Remove it.' });
  writeFileAtomically(path, tarball);
  session.print({ id, name: packageName, version, path, files, embedded, bytes: tarball.length }, () => {
    for (const file of files) session.out.status(styled('dim', `  ${file}`));
    for (const file of embedded) session.out.status(styled('dim', `  ${file}, inside the code for \`fs\` to read`));
    session.out.status(
      `Packed ${packageName} ${version} (${formatBytes(tarball.length)}), for \`sm plugins install\` or \`npm publish\`.`,
    );
    // The path alone is on stdout, for scripts.
    session.out.line(isInside(path, project.layout.cwd) ? project.layout.display(path) : path);
  });
}
