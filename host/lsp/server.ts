// Connects the protocol's messages to the folders.
import { pathToFileURL } from 'node:url';
import {
  CodeActionKind,
  createConnection,
  type InitializeParams,
  LSPErrorCodes,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  TextDocuments,
} from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { buildInfo } from '../package-info.ts';
import { codeActions, FIX_ALL } from './actions.ts';
import { completions, TRIGGER_CHARACTERS } from './completion.ts';
import { Folders } from './folders.ts';
import { definition, references } from './navigation.ts';
import { pathIn, type View, viewOf } from './snapshot.ts';
import type { OpenProject, Workspace } from './workspace.ts';

const CAPABILITIES: ServerCapabilities = {
  // A scan reads a file whole, so there is nothing to gain from pieces.
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Full },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, FIX_ALL] },
  definitionProvider: true,
  referencesProvider: true,
  completionProvider: { triggerCharacters: TRIGGER_CHARACTERS },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export function serve(open: OpenProject): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const folders = new Folders(connection, open);
  let client: InitializeParams | undefined;

  connection.onInitialize((params) => {
    client = params;
    return { capabilities: CAPABILITIES, serverInfo: { name: 'sm', version: buildInfo().version } };
  });
  connection.onInitialized(() => {
    if (!client) return;
    for (const uri of foldersOf(client)) folders.add(uri);
    if (!client.capabilities.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) void folders.remove(uri);
      for (const { uri } of added) folders.add(uri);
      for (const document of documents.all()) folders.reassign(document);
    });
  });
  connection.onShutdown(() => folders.close());
  documents.onDidChangeContent(({ document }) => folders.update(document));
  documents.onDidClose(({ document: { uri } }) => folders.ownerOf(uri)?.forget(uri));

  /** Waits for a scan of the text that the request is about. */
  async function answer<Item>(uri: string, work: (view: View, workspace: Workspace) => Item[]): Promise<Item[]> {
    const workspace = folders.ownerOf(uri);
    const file = workspace?.fileAt(uri);
    const snapshot = await workspace?.scanned();
    if (!workspace || !file || !snapshot) return [];
    if (workspace.fileAt(uri) !== file) throw new ResponseError(LSPErrorCodes.ContentModified, 'The text has changed.');
    const view = viewOf(snapshot, file);
    return view ? work(view, workspace) : [];
  }

  connection.onCodeAction((params) =>
    answer(params.textDocument.uri, (view) => codeActions(view, params, takesVersions(client))),
  );
  connection.onDefinition(({ textDocument, position }) =>
    answer(textDocument.uri, (view, workspace) => definition(view, position, workspace)),
  );
  connection.onReferences(({ textDocument, position, context }) =>
    answer(textDocument.uri, (view, workspace) => references(view, position, context.includeDeclaration, workspace)),
  );
  // An editor narrows the list itself as typing goes on, so this answer holds although the text has changed.
  connection.onCompletion(async ({ textDocument: { uri }, position }) => {
    const workspace = folders.ownerOf(uri);
    const file = workspace?.fileAt(uri);
    const snapshot = await workspace?.scanned();
    const path = file && snapshot && pathIn(snapshot, file);
    return path ? completions(snapshot, path, file.source, position) : [];
  });

  documents.listen(connection);
  connection.listen();
}

function foldersOf({ workspaceFolders, rootUri, rootPath }: InitializeParams): string[] {
  if (workspaceFolders?.length) return workspaceFolders.map(({ uri }) => uri);
  return [rootUri || pathToFileURL(rootPath || process.cwd()).href];
}

/** Neovim declares only the operations on files, which come in the same list as versioned edits. */
function takesVersions(client: InitializeParams | undefined): boolean {
  const { documentChanges, resourceOperations } = client?.capabilities.workspace?.workspaceEdit ?? {};
  return documentChanges ?? resourceOperations !== undefined;
}
