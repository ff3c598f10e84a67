// The editor's folders, and which of them each open file belongs to.
import type { Connection } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { fileOf } from './addresses.ts';
import { type OpenProject, Workspace } from './workspace.ts';

export class Folders {
  readonly #connection: Connection;
  readonly #open: OpenProject;
  readonly #byFolder = new Map<string, Workspace>();

  constructor(connection: Connection, open: OpenProject) {
    this.#connection = connection;
    this.#open = open;
  }

  add(uri: string): void {
    const folder = fileOf(uri);
    if (folder !== undefined && !this.#byFolder.has(folder))
      this.#byFolder.set(folder, new Workspace(folder, this.#connection, this.#open));
  }

  async remove(uri: string): Promise<void> {
    const folder = fileOf(uri) ?? '';
    const workspace = this.#byFolder.get(folder);
    this.#byFolder.delete(folder);
    await workspace?.close();
  }

  ownerOf(uri: string): Workspace | undefined {
    return this.#byFolder.values().find((workspace) => workspace.fileAt(uri));
  }

  update(document: TextDocument): void {
    (this.ownerOf(document.uri) ?? this.#innermost(document.uri))?.update(document);
  }

  /** After folders have come or gone. */
  reassign(document: TextDocument): void {
    const [before, now] = [this.ownerOf(document.uri), this.#innermost(document.uri)];
    if (before === now) return;
    before?.forget(document.uri);
    now?.update(document);
  }

  async close(): Promise<void> {
    const all = [...this.#byFolder.values()];
    this.#byFolder.clear();
    await Promise.all(all.map((workspace) => workspace.close()));
  }

  #innermost(uri: string): Workspace | undefined {
    const around = [...this.#byFolder.values()].filter(({ addresses }) => addresses.pathsOf(uri).length > 0);
    return around.sort((a, b) => b.addresses.root.length - a.addresses.root.length)[0];
  }
}
