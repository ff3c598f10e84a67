// The source of small plugins. Each builder takes the body of the extension's method.

export function pluginFiles(id, files, manifest = {}) {
  const extensions = Object.keys(files).filter((name) => /^[^/]+\.[jt]s$/.test(name));
  return { 'plugin.json': { id, version: '1.0.0', specCompat: '^1.0.0', extensions, ...manifest }, ...files };
}

/** The files of a plugin in a project's or a home's plugin root. Scripts at its top are its extensions. */
export function plugin(id, files, manifest = {}) {
  return under(`.skill-map/plugins/${id}`, pluginFiles(id, files, manifest));
}

export function under(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
}

function extension(metadata, method, body) {
  const fields = JSON.stringify({ version: '1.0.0', ...metadata }).slice(1, -1);
  return `export default {\n${fields},\nasync ${method} {\n${body}\n} };\n`;
}

export const extractor = (body, metadata = {}) =>
  extension(
    { id: 'finder', kind: 'extractor', emitsLinkKinds: ['references'], defaultConfidence: 'high', ...metadata },
    'extract(ctx)',
    body,
  );

export const rule = (body, metadata = {}) =>
  extension({ id: 'checker', kind: 'rule', ...metadata }, 'evaluate(ctx)', body);

export const fileRule = (body, metadata = {}) =>
  extension({ id: 'checker', kind: 'rule', ...metadata }, 'checkFile(ctx)', body);

/** A rule whose one issue has the value of `body` as its message, in JSON. */
export const probe = (body, metadata = {}) =>
  rule(
    `const value = await (async () => { ${body} })();\nreturn [{ nodeIds: ['probe'], message: JSON.stringify(value) }];`,
    { id: 'probe', ...metadata },
  );

export const probed = (result) =>
  JSON.parse(result.issues.find((issue) => issue.nodeIds[0] === 'probe')?.message ?? JSON.stringify(result.issues));

export const hook = (body, metadata = {}) =>
  extension({ id: 'listener', kind: 'hook', triggers: ['scan.completed'], ...metadata }, 'on(ctx)', body);

export const formatter = (body, metadata = {}) =>
  extension({ id: 'printer', kind: 'formatter', formatId: 'custom', ...metadata }, 'format(ctx)', body);

export const action = (body, metadata = {}) =>
  extension(
    { id: 'worker', kind: 'action', mode: 'deterministic', reportSchemaRef: 'schemas/report.json', ...metadata },
    'run(ctx)',
    body,
  );

export function provider(body, schemaJson = { type: 'object' }, metadata = {}) {
  const recipe = {
    schema: 'recipe.json',
    schemaJson,
    defaultRefreshAction: 'core/note-summarizer',
    ui: { label: 'Recipes', color: '#112233' },
  };
  return extension(
    { id: 'kitchen', kind: 'provider', explorationDir: '.', kinds: { recipe }, ...metadata },
    'classify(path, frontmatter, ctx)',
    body,
  );
}

export const skill = (name, body = '', more = '') =>
  `---\nname: ${name}\ndescription: Does ${name}.\n${more}---\n${body}\n`;
