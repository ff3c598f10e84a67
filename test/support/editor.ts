// Speaks the protocol to the built `sm lsp`, as an editor does.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { SM, until } from './project.ts';

/** `root` is the folder as the editor names it, and `params` go into `initialize`. */
export async function startEditor(project, { root = project.root, args = [], params = {} } = {}) {
  const child = spawn(process.execPath, [SM, 'lsp', ...args], { cwd: project.root, env: project.env });
  const done = new Promise((resolve) => child.on('close', resolve));
  const server = createProtocolConnection(child.stdout, child.stdin);
  const [published, shown, faults] = [[], [], []];
  const documents = new Map();
  child.stderr.on('data', (text) => faults.push(String(text)));
  server.onError(([error]) => faults.push(error.message));
  server.onNotification('textDocument/publishDiagnostics', (sent) => void published.push(sent));
  server.onNotification('window/showMessage', ({ message }) => void shown.push(message));
  server.listen();
  const capabilities = { workspace: { workspaceFolders: true, workspaceEdit: { documentChanges: true } } };
  await server.sendRequest('initialize', {
    processId: null,
    rootUri: pathToFileURL(root).href,
    capabilities,
    ...params,
  });
  await server.sendNotification('initialized', {});

  const uriOf = (path) => (/^\w+:/.test(path) ? path : pathToFileURL(join(root, path)).href);
  const documentAt = (path) => documents.get(uriOf(path));
  const latest = (path) => published.findLast(({ uri }) => uri === uriOf(path));

  /** Opens a file with this text, or changes it to that. */
  function type(path, text) {
    const [uri, version] = [uriOf(path), (documentAt(path)?.version ?? 0) + 1];
    documents.set(uri, TextDocument.create(uri, 'markdown', version, text));
    const textDocument = { uri, version, languageId: 'markdown' };
    if (version === 1)
      return server.sendNotification('textDocument/didOpen', { textDocument: { ...textDocument, text } });
    return server.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text }] });
  }

  function close(path) {
    documents.delete(uriOf(path));
    return server.sendNotification('textDocument/didClose', { textDocument: { uri: uriOf(path) } });
  }

  /** With the cursor just after the last `marker`. */
  function ask(method, path, marker, context = {}) {
    const document = documentAt(path);
    const position = document.positionAt(document.getText().lastIndexOf(marker) + marker.length);
    const place = { textDocument: { uri: document.uri }, position, range: { start: position, end: position } };
    return server.sendRequest(`textDocument/${method}`, { ...place, context });
  }

  /** Of the present version, each with the text that it covers. */
  async function diagnostics(path) {
    await until(() => latest(path)?.version === documentAt(path).version);
    return latest(path).diagnostics.map((one) => ({ ...one, covered: documentAt(path).getText(one.range) }));
  }

  const applied = (path, { edit }) => TextDocument.applyEdits(documentAt(path), edit.documentChanges[0].edits);

  return { child, done, server, published, shown, faults, uriOf, latest, type, close, ask, diagnostics, applied };
}
