// The entry point. The server does all the Maude; this extension only shows it.

import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { followCommentLeader } from "./comments";
import { registerDebugger } from "./debug";
import { GraphView } from "./graphView";
import { showGutterMarks } from "./gutter";
import { Inspector } from "./inspector";
import { Output } from "./output";
import { Properties } from "./properties";
import { Server } from "./server";
import { showStatus } from "./status";
import { Testing } from "./testing";
import { TraceView } from "./traceView";

let started: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server = (started = new Server(context.extensionPath));
  const properties = new Properties(server);
  const parts = {
    server,
    properties,
    traces: new TraceView(context.extensionUri, server, properties),
    graphs: new GraphView(context.extensionUri, server, properties),
    output: new Output(),
    inspector: new Inspector(server),
  };
  context.subscriptions.push(
    ...Object.values(parts),
    new Testing(server, properties, context.workspaceState),
    registerCommands(parts, context.workspaceState),
    registerDebugger(server),
    followCommentLeader(),
    showGutterMarks(context.extensionUri, properties),
    showStatus(server, properties),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("maudelens.path") && server.restart()),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await started?.stop();
}
