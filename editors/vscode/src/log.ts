// The server's log. The language client traces messages only while the level of its
// channel is Trace, and an extension cannot set the level of VS Code's own kind of log.
// So this is a plain channel, whose level is `maudelens.trace.server`.

import * as vscode from "vscode";

export function createLog(): vscode.LogOutputChannel {
  const channel = vscode.window.createOutputChannel("maudelens", "log");
  const level = (): vscode.LogLevel =>
    vscode.workspace.getConfiguration("maudelens").get<string>("trace.server", "off") === "off" ? vscode.LogLevel.Info : vscode.LogLevel.Trace;
  const onDidChangeLogLevel: vscode.Event<vscode.LogLevel> = (listener) =>
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("maudelens.trace.server") && void listener(level()));
  const writer = (name: string) => (message: string | Error): void => channel.appendLine(`${new Date().toISOString()} [${name}] ${String(message)}`);
  return {
    ...channel,
    get logLevel() {
      return level();
    },
    onDidChangeLogLevel,
    trace: writer("trace"),
    debug: writer("debug"),
    info: writer("info"),
    warn: writer("warning"),
    error: writer("error"),
  };
}
