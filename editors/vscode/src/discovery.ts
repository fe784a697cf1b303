// Keeps the properties of the whole workspace known, open or not, once someone has
// asked for them.

import * as vscode from "vscode";
import { messageOf } from "./errors";
import type { Properties } from "./properties";
import type { Server } from "./server";

export class Discovery implements vscode.Disposable {
  private wanted = false;
  private turn: Promise<void> = Promise.resolve();
  private pending = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(private readonly server: Server, private readonly properties: Properties) {
    // Everything is watched, since a folder that moves gives one event, under its own name.
    const watcher = vscode.workspace.createFileSystemWatcher("**/*");
    const isMaude = (uri: vscode.Uri): boolean => uri.path.endsWith(".maude") || uri.path.endsWith("/maudelens.toml");
    const isFolder = (uri: vscode.Uri): Thenable<boolean> =>
      vscode.workspace.fs.stat(uri).then(({ type }) => (type & vscode.FileType.Directory) !== 0, () => false);
    const again = (): void => void (this.wanted && this.read());
    this.subscriptions = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate(async (uri) => (isMaude(uri) || (await isFolder(uri))) && again()),
      watcher.onDidChange((uri) => isMaude(uri) && again()),
      watcher.onDidDelete((uri) => properties.uris().some((known) => `${known}/`.startsWith(`${uri.toString()}/`)) && again()),
      vscode.workspace.onDidChangeWorkspaceFolders(again),
      server.onDidChangePhase((phase) => phase === "running" && again()),
    );
  }

  /** Reads the workspace afresh. A burst of calls costs two readings at most. */
  read(): Promise<void> {
    this.wanted = true;
    if (!this.pending) {
      this.pending = true;
      this.turn = this.turn.then(() => {
        this.pending = false;
        return this.properties.refreshAll();
      }).catch((error: unknown) => this.server.log.warn(`The workspace's properties were not read: ${messageOf(error)}`));
    }
    return this.turn;
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
