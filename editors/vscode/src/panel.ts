// A webview that runs only our script, loads nothing else, and is typed in both
// directions. Terms reach it as messages, never as HTML.

import { randomBytes } from "node:crypto";
import * as vscode from "vscode";
import { messageOf } from "./errors";
import type { Ready, Remember } from "./messages";

export interface PanelHandlers<Incoming> {
  /** The view is empty and listens: at first, and again after each time that it was hidden. */
  ready(): void | Promise<void>;
  receive(message: Incoming): void | Promise<void>;
  closed(): void;
}

export class Panel<Outgoing, Incoming extends { type: string }> {
  private readonly panel: vscode.WebviewPanel;

  constructor(extensionUri: vscode.Uri, view: "trace" | "graph", title: string, handlers: PanelHandlers<Incoming>, restored?: vscode.WebviewPanel) {
    const folder = vscode.Uri.joinPath(extensionUri, "dist");
    this.panel = restored ?? vscode.window.createWebviewPanel(`maudelens.${view}`, title, vscode.ViewColumn.Beside, { retainContextWhenHidden: true });
    const { webview } = this.panel;
    webview.options = { enableScripts: true, localResourceRoots: [folder] };
    const resource = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString();
    const nonce = randomBytes(16).toString("base64");
    webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${resource("views.css")}">
</head>
<body class="${view}"><script nonce="${nonce}" src="${resource(`${view}.js`)}"></script></body>
</html>`;
    webview.onDidReceiveMessage(async (message: Incoming | Ready) => {
      try {
        await (message.type === "ready" ? handlers.ready() : handlers.receive(message as Incoming));
      } catch (error) {
        void vscode.window.showErrorMessage(messageOf(error));
      }
    });
    this.panel.onDidDispose(() => handlers.closed());
  }

  post(message: Outgoing | Remember): void {
    void this.panel.webview.postMessage(message);
  }

  rename(title: string): void {
    this.panel.title = title;
  }

  reveal(title: string): void {
    this.rename(title);
    this.panel.reveal();
  }

  dispose(): void {
    this.panel.dispose();
  }
}
